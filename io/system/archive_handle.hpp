// What the users of libarchive share.
#pragma once

#include <clocale>
#include <memory>
#include <string>

#include <archive.h>

namespace litebed::io {

using ArchiveHandle = std::unique_ptr<archive, int (*)(archive*)>;
inline constexpr std::size_t kArchiveBlock = 1 << 16;

/// Only the filters that are built in: others would start external programs.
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

/// libarchive converts file names to the thread's locale, and in the default one fails on all but ASCII.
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
