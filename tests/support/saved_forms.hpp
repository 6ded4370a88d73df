#pragma once

#include "support/jobs.hpp"

namespace litebed::test {

inline std::string fixture(const std::string& name) {
  return io::read_file(Path(LITEBED_SOURCE) / "tests/fixtures" / name);
}

/// The ways in which editors save an ASCII text, by name.
inline Files saved_forms(const std::string& text) {
  const auto with_line_end = [&](const char* end) {
    std::string changed;
    for (const char letter : text) changed += letter == '\n' ? end : std::string(1, letter);
    return changed;
  };
  std::string wide = "\xfe\xff";
  for (const char letter : text) wide += {'\0', letter};
  return {{"plain", text},
          {"byte-order mark", "\xef\xbb\xbf" + text},
          {"UTF-16", wide},
          {"CRLF", with_line_end("\r\n")},
          {"CR", with_line_end("\r")},
          {"stray spaces and blank lines", with_line_end(" \n\n")},
          {"no last line end", text.substr(0, text.size() - 1)}};
}

}  // namespace litebed::test
