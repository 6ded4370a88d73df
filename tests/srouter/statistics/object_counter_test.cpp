#include "srouter/statistics/object_counter.hpp"

#include <litebed/random.hpp>

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

// Object 0 overflows its 16-bit sums many times, and the highest ids have no word at all.
TEST(ObjectCounter, SumsExactlyWhateverTheIdsAndHopsEvenAcrossASave) {
  Random random(1, 0, "test");
  srouter::ObjectCounter counter;
  std::map<ObjectId, srouter::ObjectCounts> model;
  for (int step = 0; step < 200'000; ++step) {
    const auto object = static_cast<ObjectId>(random.chance(0.9) ? 0 : random.below(1U << random.below(31)));
    const std::uint64_t hops = random.chance(0.001) ? random.below(100'000) : random.below(5);
    const bool hit = random.chance(0.7);
    if (random.chance(0.01)) {
      counter.add_failed(object);
      model[object] += {object, 1, 1};
    } else {
      counter.add_completed(object, hit, hops, hops / 2);
      model[object] += {object, 1, 0, hit ? 1U : 0U, hops, hops / 2};
    }
    if (step != 50'000) continue;
    std::string bytes;
    State::saving_to(bytes)(counter);
    counter = {};
    State::loading_from(bytes)(counter);
  }
  const auto sums = [](const srouter::ObjectCounts& counts) {
    return std::tuple(counts.requests, counts.failed, counts.hits, counts.hops, counts.download_hops);
  };
  const std::vector<srouter::ObjectCounts> listed = counter.list();
  ASSERT_EQ(listed.size(), model.size());
  auto next = listed.begin();
  for (const auto& [object, counts] : model) {
    ASSERT_EQ(next->object, object);
    ASSERT_EQ(sums(*next++), sums(counts)) << "object " << object;
  }
}

}  // namespace
}  // namespace litebed::test
