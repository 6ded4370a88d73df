#include "jobs/topology/shape.hpp"

#include "jobs/topology/test_maps.hpp"

namespace litebed::test {
namespace {

TEST(Shape, OfAStar) {
  const jobs::Shape shape = jobs::measure_shape(*topology_of(R"({"generate": "star", "routers": 5})")->graph);
  EXPECT_EQ(std::tuple(shape.least_degree, shape.most_degree, shape.diameter), std::tuple(1U, 4U, 2U));
  EXPECT_DOUBLE_EQ(shape.mean_distance.value(), (4 * 1 + 6 * 2) / 10.0);
}

}  // namespace
}  // namespace litebed::test
