#pragma once

#include <filesystem>

#include <litebed/report.hpp>

namespace litebed::exec {

/// The file to which one program may write its figures, as a JSON object of numbers. It lies in a temporary
/// folder of its own, so that the program can also move a file there. The folder is removed with this object.
class FiguresFile {
 public:
  FiguresFile();
  FiguresFile(const FiguresFile&) = delete;
  FiguresFile& operator=(const FiguresFile&) = delete;
  ~FiguresFile();

  [[nodiscard]] std::filesystem::path path() const { return folder_ / "figures.json"; }
  /// Reports each number as a measurement, and warns of all else that the file has. There may be no file.
  void report(Report& report) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace litebed::exec
