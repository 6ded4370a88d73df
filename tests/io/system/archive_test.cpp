#include "io/system/archive.hpp"

#include "io/system/child_process.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Archives, KeepFilesAndRefuseLinksEscapesAndBombs) {
  const io::TemporaryFolder scratch;
  const Path& top = scratch.path();
  write_job(top / "in", line_job(2), {{"deep/n\xc3\xa4me", std::string(5000, 'x')}});
  io::pack_archive(top / "in", top / "good.tar.zst");
  io::unpack_archive(top / "good.tar.zst", top / "out");
  EXPECT_EQ(io::read_file(top / "out/deep/n\xc3\xa4me").size(), 5000U);
  EXPECT_THAT(thrown_by([&] { io::unpack_archive(top / "good.tar.zst", top / "out", {.bytes = 100}); }),
              HasSubstr("more than 100 bytes"));

  std::filesystem::create_symlink("job.json", top / "in/link");
  const auto unpack_tar = [&](const std::string& entry) {
    io::ChildProcess::start({"tar", "-Pcf", top / "bad.tar", entry},
                            {.output = "/dev/null", .folder = top / "in"})
        .wait();
    return thrown_by([&] { io::unpack_archive(top / "bad.tar", top / "out"); });
  };
  EXPECT_THAT(unpack_tar("link"), HasSubstr("is a link"));
  EXPECT_THAT(unpack_tar("../good.tar.zst"), HasSubstr("outside"));
}

}  // namespace
}  // namespace litebed::test
