#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using LayoutCheck = Sandbox;

TEST_F(LayoutCheck, RefusesIncludesOfLaterFoldersUnknownFoldersAndTestsOfNothing) {
  const auto check = [&](const Files& files) {
    return start({"python3", LITEBED_SOURCE "/cmake/check_layout.py", path(job({}, files))}).finish();
  };
  const Call good = check({{"jobs/spec/a.cpp", R"(#include "jobs/settings/b.hpp")"},
                           {"tests/jobs/spec/a_test.cpp", ""},
                           {"tests/jobs/spec/spec_system.cpp", ""}});
  EXPECT_EQ(good.status, 0) << good.out << good.err;

  for (const auto& [file, text] : Files{{"jobs/settings/b.hpp", R"(#include "jobs/spec/a.hpp")"},
                                        {"io/text/c.cpp", "#include <litebed/packet.hpp>"},
                                        {"jobs/unlisted/d.cpp", ""},
                                        {"tests/jobs/spec/e_test.cpp", ""}}) {
    const Call bad = check({{file, text}});
    EXPECT_EQ(bad.status, 1) << file;
    EXPECT_THAT(bad.out, testing::StartsWith(file + ": "));
  }
}

}  // namespace
}  // namespace litebed::test
