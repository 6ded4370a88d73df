#pragma once

#include <set>
#include <string>

namespace litebed::results {

/// LaTeX that prints this UTF-8 text, in a table's cell too, with pdflatex and no package. A character that
/// it has no glyph for is written as its code point, and added to `missing`.
std::string latex_text(std::string_view text, std::set<std::string>& missing);

}  // namespace litebed::results
