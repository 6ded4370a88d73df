// Thin wrappers around libarchive, for the archive functions and ByteReader.
#pragma once

#include <clocale>
#include <memory>
#include <string>

#include <archive.h>

namespace litebed::io {

using ArchiveHandle = std::unique_ptr<archive, int (*)(archive*)>;
inline constexpr std::size_t kArchiveBlock = 1 << 16;

/// A reader for gzip, zstd and xz. Other compression filters stay off, because they would start external
/// programs.
inline ArchiveHandle decompressing_reader() {
  ArchiveHandle reader(archive_read_new(), archive_read_free);
  archive_read_support_filter_gzip(reader.get());
  archive_read_support_filter_zstd(reader.get());
  archive_read_support_filter_xz(reader.get());
  return reader;
}

inline std::string archive_problem(const ArchiveHandle& handle) {
  const char* problem = archive_error_string(handle.get());
  return problem == nullptr ? "it is damaged" : problem;
}

/// Switches the calling thread to a UTF-8 locale for as long as it lives. libarchive converts file names to
/// the thread's locale, and in the default locale it fails on names that are not ASCII.
class ScopedUtf8Locale {
 public:
  ScopedUtf8Locale() : utf8_(::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), before_(::uselocale(utf8_)) {}
  ScopedUtf8Locale(const ScopedUtf8Locale&) = delete;
  ScopedUtf8Locale& operator=(const ScopedUtf8Locale&) = delete;
  ~ScopedUtf8Locale() {
    ::uselocale(before_);
    if (utf8_ != nullptr) ::freelocale(utf8_);
  }

 private:
  locale_t utf8_;
  locale_t before_;
};

}  // namespace litebed::io
