#include "agent/protocol/envelope.hpp"
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using LocalCluster = Sandbox;

TEST_F(LocalCluster, DeployRestartsOnlyTheAgentsOfAnotherBuildAndKeepsTheirJobs) {
  ask({"deploy", "--local", "2"});
  const std::string id = submit(torus_job());
  const Json result = finish(id);
  std::string program = io::read_file(LITEBED_PROGRAM);
  for (std::size_t at = 0; (at = program.find(agent::kProtocol, at)) != std::string::npos;)
    program[at + agent::kProtocol.size() - 1] = 'x';
  // The ELF note with the build id: its type, its owner, and then the id.
  const std::string note("\3\0\0\0GNU\0", 8);
  ASSERT_THAT(program, HasSubstr(note));
  program.at(program.find(note) + note.size()) ^= 1;
  io::write_file(path("other-version"), program);
  shell({"chmod", "+x", "other-version"});
  shell({LITEBED_PROGRAM, "agent", "home/agents/local-1", "--stop"});
  shell({"./other-version", "agent", "home/agents/local-1", "--detach"});
  const Json untouched = node("local-2")["pid"];

  ask({"deploy", "--local", "2"});
  EXPECT_TRUE(processes("other-version").empty());
  EXPECT_EQ(node("local-1")["state"], "up");
  EXPECT_EQ(node("local-2")["pid"], untouched);
  EXPECT_EQ(ask({"fetch", id, "-o", "again"})["runs"][0], result);
}

}  // namespace
}  // namespace litebed::test
