#pragma once

#include "support/jobs.hpp"

namespace litebed::test {

/// A folder with these files, to stand in for the kernel's /proc and /sys.
inline io::TemporaryFolder fake_root(const Files& files) {
  io::TemporaryFolder root;
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root.path() / name).parent_path());
    io::write_file(root.path() / name, text);
  }
  return root;
}

}  // namespace litebed::test
