#include "jobs/inspection/topology_export.hpp"

#include "jobs/topology/test_maps.hpp"

namespace litebed::test {
namespace {

TEST(TopologyFiles, WhatIsExportedReadsBackTheSame) {
  const LoadedMap original = load_map("=x y 2.5ms 1Mbps 1% 3\ny =x 7ms\ny \"<z> &\" queue=4\n");
  const io::TemporaryFolder folder;
  for (const char* name : {"map.csv", "map.graphml", "map.dot"})
    jobs::export_topology(*original.experiment, folder.path() / name, {});
  for (const char* name : {"map.csv", "map.graphml"}) {
    jobs::export_topology(*load_map(io::read_file(folder.path() / name)).experiment,
                          folder.path() / "again.dot", {});
    EXPECT_EQ(io::read_file(folder.path() / "again.dot"), io::read_file(folder.path() / "map.dot")) << name;
  }
  EXPECT_THAT(io::read_file(folder.path() / "map.dot"), HasSubstr(R"("y" -> "=x" [delay_ms="7"])"));
}

}  // namespace
}  // namespace litebed::test
