#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using testing::Not;

class PluginToolchain : public Sandbox {
 protected:
  void write_compiler(const std::string& flags) {
    io::write_file(path("compiler"), "#!/bin/sh\nexec c++ " + flags + " \"$@\"\n");
    shell({"chmod", "+x", "compiler"});
  }
  Call with(const std::string& setting, Words words) {
    words.insert(words.begin(), {setting, LITEBED_PROGRAM});
    return start(words).finish();
  }
  std::string job_with(const std::string& body, std::string_view patch = "{}") {
    return job(plugin_job(patch),
               {{"plugins/a.cpp",
                 "#include <cstdio>\n#include <sstream>\n#include <stdexcept>\n#include <thread>\n" +
                     plugin_with(body)}});
  }
  bool can_mount() {
    return start({"unshare", "-rm", "mount", "-t", "tmpfs", "none", "tmp"}).finish().status == 0;
  }
};

TEST_F(PluginToolchain, ACompilerThatChangesCompilesAgain) {
  const std::string folder = job_with(R"(std::thread([] {}).join(); router.count("by", BY);)");
  for (const int number : {1, 2}) {
    write_compiler("-DBY=" + std::to_string(number));
    EXPECT_EQ(with("CXX=./compiler", {"run", folder, "--json"}).json()["runs"][0]["counters"]["by"],
              1000 * number);
    EXPECT_THAT(with("CXX=./compiler", {"check", folder}).err, Not(HasSubstr("compiling")));
  }
}

TEST_F(PluginToolchain, ABadCompilerSpoilsNothing) {
  const std::string folder = job_with("");
  write_compiler("-D_GLIBCXX_DEBUG");
  EXPECT_THAT(with("CXX=./compiler", {"check", folder}).err, HasSubstr("another standard library"));
  EXPECT_THAT(with("CXX=false", {"check", folder}).err, HasSubstr("name it in $CXX"));
  EXPECT_THAT(with("CXX=missing", {"check", folder}).err, HasSubstr("needs a C++20 compiler"));
  EXPECT_EQ(litebed({"check", folder}).status, 0);
}

TEST_F(PluginToolchain, ANodeWithoutAWorkingCompilerTakesWhatItLastMade) {
  const std::string folder = job_with("");
  write_compiler("");
  ASSERT_EQ(with("CXX=./compiler", {"check", folder}).status, 0);
  write_compiler("-std=c++99");
  EXPECT_THAT(with("CXX=./compiler", {"check", folder}).err, HasSubstr("as it was last compiled"));
  std::filesystem::remove(path("compiler"));
  const Call call = with("CXX=./compiler", {"run", folder});
  EXPECT_EQ(call.status, 0);
  EXPECT_THAT(call.err, HasSubstr("as it was last compiled"));
}

TEST_F(PluginToolchain, APluginFromANewerCompilerBringsItsOwnRuntime) {
  io::write_file(path("newer.h"),
                 "#include <version>\n#undef _GLIBCXX_RELEASE\n#define _GLIBCXX_RELEASE 99\n");
  write_compiler("-include " + path("newer.h").string());
  const std::string folder =
      job_with(R"(if (seen == 7) throw std::out_of_range((std::ostringstream() << "at " << 7.5).str());)");
  EXPECT_THAT(with("CXX=./compiler", {"run", folder, "--agents", "2"}).err, HasSubstr("failed: at 7.5"));
  EXPECT_THAT(shell({"sh", "-c", "ldd $(find home -name '*.so')"}), Not(HasSubstr("libstdc++")));
}

TEST_F(PluginToolchain, ALibraryThatNeedsANewerRuntimeIsRefusedWithTheRemedy) {
  const std::string folder = job(plugin_job(), {{"plugins/notes", ""}});
  io::write_file(path("runtime.cpp"), "extern \"C\" void added() {}");
  io::write_file(path("versions"), "GLIBCXX_9.9 { global: added; };");
  io::write_file(path("a.cpp"), "extern \"C\" void added(); void use() { added(); }");
  shell({"c++", "-shared", "-fPIC", "runtime.cpp", "-Wl,-soname,libstdc++.so.6,--version-script=versions",
         "-o", "newer.so"});
  shell({"c++", "-shared", "-fPIC", "a.cpp", "./newer.so", "-o", folder + "/plugins/a.so"});
  const Call call = litebed({"run", folder});
  EXPECT_EQ(call.status, 2);
  EXPECT_THAT(call.err, testing::ContainsRegex("GLIBCXX_9.9.*-static-libstdc"));
}

TEST_F(PluginToolchain, ANoexecHomeIsAvoidedOrNamed) {
  if (!can_mount()) GTEST_SKIP() << "this user cannot mount in a user namespace";
  const Call call = start({"unshare", "-rm", "sh", "-ec", R"(
    mkdir home; mount -t tmpfs -o noexec none home; "$0" check "$1"; echo first is fine
    mount -t tmpfs -o noexec none tmp; "$0" check "$1")",
                           LITEBED_PROGRAM, job_with("")})
                        .finish();
  EXPECT_THAT(call.out, HasSubstr("first is fine"));
  EXPECT_THAT(call.err, testing::ContainsRegex("noexec.*TMPDIR"));
}

TEST_F(PluginToolchain, WhatAPluginPrintsStaysOutOfJson) {
  const std::string folder = job(
      plugin_job(),
      {{"plugins/a.cpp", "#include <cstdio>\nconst int kSaid = std::puts(\"hello\");\n" + plugin_with("")}});
  const Call call = litebed({"check", folder, "--json"});
  EXPECT_EQ(call.json()["runs"], 1);
  EXPECT_THAT(call.err, HasSubstr("hello"));
}

}  // namespace
}  // namespace litebed::test
