#include "io/system/version.hpp"
#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

/// ./dev in a copy without the source, on a machine that has neither apt nor a compiler.
class DevScript : public Sandbox {
 protected:
  void SetUp() override {
    shell({"sh", "-ec",
           R"sh(mkdir bin cmake; cp "$0/dev" "$0/environment.yml" .; cp "$0/cmake/toolchain.sh" cmake
      for tool in bash dirname grep cmp cat rm cp mkdir ln nproc awk; do ln -s "$(command -v $tool)" bin; done)sh",
           LITEBED_SOURCE});
  }
  Call dev() {
    return start({"env", "-i", "HOME=" + path().string(), "PATH=" + path("bin").string(), "./dev", "build"})
        .finish();
  }
};

TEST_F(DevScript, SaysHowToGetMicromamba) {
  const Call call = dev();
  EXPECT_EQ(call.status, 1);
  EXPECT_THAT(call.err, HasSubstr("micro.mamba.pm/install.sh"));
}

TEST_F(DevScript, MakesTheEnvironmentOnceAndAgainWhenItsFileChanges) {
  io::write_file(path("bin/conda"), R"sh(#!/bin/sh
    echo "$1 $2" >>calls; mkdir -p "$5/bin"; ln -s /bin/echo "$5/bin/cmake")sh");
  shell({"chmod", "+x", "bin/conda"});
  EXPECT_THAT(dev().err, HasSubstr("--target manual"));
  EXPECT_EQ(dev().status, 0);
  EXPECT_EQ(io::read_file(path("calls")), "env create\n");
  shell({"sh", "-c", "echo '  - more' >>environment.yml"});
  EXPECT_EQ(dev().status, 0);
  EXPECT_EQ(io::read_file(path("calls")), "env create\nenv create\n");
}

TEST(CondaRecipe, HasTheProgramsVersion) {
  EXPECT_THAT(io::read_file(LITEBED_SOURCE "/deploy/conda/recipe.yaml"),
              HasSubstr("version: " + std::string(io::version()) + "\n"));
}

}  // namespace
}  // namespace litebed::test
