// Small pieces for writing HTML and SVG.
#pragma once

#include <string>
#include <vector>

#include "io/text/strings.hpp"

namespace litebed::results::report {

/// Makes text safe to put into HTML or SVG, between tags or in an attribute.
inline std::string escaped(std::string_view text) {
  std::string safe;
  for (const char letter : io::printable(text)) {
    switch (letter) {
      case '&':
        safe += "&amp;";
        break;
      case '<':
        safe += "&lt;";
        break;
      case '>':
        safe += "&gt;";
        break;
      case '"':
        safe += "&quot;";
        break;
      case '\'':
        safe += "&#39;";
        break;
      default:
        safe += letter;
    }
  }
  return safe;
}

/// Keeps the first `letters` characters of UTF-8 text, and replaces the rest by an ellipsis.
inline std::string elide_end(std::string text, std::size_t letters) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if ((text[at] & 0xc0) != 0x80 && letters-- == 0) return text.substr(0, at) + "…";
  }
  return text;
}

/// The same, with the ellipsis in the middle, because labels often differ only at their end.
inline std::string elide_middle(const std::string& text, std::size_t letters) {
  std::vector<std::size_t> starts;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if ((text[at] & 0xc0) != 0x80) starts.push_back(at);
  }
  if (starts.size() <= letters) return text;
  return text.substr(0, starts[letters / 2]) + "…" + text.substr(starts[starts.size() - letters / 2]);
}

inline constexpr std::string_view kSvgStart =
    R"(<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 )";

/// A complete SVG document, which works both inside the page and as a file.
inline std::string svg_document(int width, int height, std::string_view title, std::string_view body) {
  const std::string size = std::to_string(width) + " " + std::to_string(height);
  return std::string(kSvgStart) + size +
         R"(" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222"><title>)" +
         escaped(title) + R"(</title><rect width="100%" height="100%" fill="#fff"/>)" + std::string(body) +
         "</svg>\n";
}

struct Plot {
  /// The name of its file, without ".svg": letters, digits and hyphens.
  std::string name;
  std::string caption;
  std::string svg;
};

}  // namespace litebed::results::report
