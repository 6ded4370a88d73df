#include "results/study/latex.hpp"

#include <map>

#include <fmt/format.h>

#include "io/text/unicode.hpp"

namespace litebed::results {
namespace {

/// The characters that mean something to LaTeX, or that its default font prints as another or only as math.
const std::map<std::string_view, std::string_view>& latex_replacements() {
  static const std::map<std::string_view, std::string_view> replacements{{"\\", R"(\textbackslash{})"},
                                                                         {"{", R"(\{)"},
                                                                         {"}", R"(\})"},
                                                                         {"$", R"(\$)"},
                                                                         {"&", R"(\&)"},
                                                                         {"#", R"(\#)"},
                                                                         {"%", R"(\%)"},
                                                                         {"_", R"(\_)"},
                                                                         {"^", R"(\^{})"},
                                                                         {"~", R"(\~{})"},
                                                                         {"<", "$<$"},
                                                                         {">", "$>$"},
                                                                         {"|", "$|$"},
                                                                         {"\"", R"(\texttt{\char34})"},
                                                                         {"`", "{}`{}"},
                                                                         {"[", "{[}"},
                                                                         {"*", "{*}"},
                                                                         {"±", R"($\pm$)"},
                                                                         {"×", R"($\times$)"},
                                                                         {"≤", R"($\leq$)"},
                                                                         {"≥", R"($\geq$)"},
                                                                         {"∞", R"($\infty$)"},
                                                                         {"–", "--"},
                                                                         {"—", "---"},
                                                                         {"µ", R"($\mu$)"},
                                                                         {"α", R"($\alpha$)"},
                                                                         {"β", R"($\beta$)"},
                                                                         {"γ", R"($\gamma$)"},
                                                                         {"δ", R"($\delta$)"},
                                                                         {"ε", R"($\varepsilon$)"},
                                                                         {"η", R"($\eta$)"},
                                                                         {"θ", R"($\theta$)"},
                                                                         {"λ", R"($\lambda$)"},
                                                                         {"μ", R"($\mu$)"},
                                                                         {"π", R"($\pi$)"},
                                                                         {"ρ", R"($\rho$)"},
                                                                         {"σ", R"($\sigma$)"},
                                                                         {"τ", R"($\tau$)"},
                                                                         {"ω", R"($\omega$)"},
                                                                         {"Δ", R"($\Delta$)"}};
  return replacements;
}

/// The accented letters that LaTeX reads as UTF-8, and that its default font encoding has.
constexpr std::string_view kLatexLetters =
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĂăĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž";

}  // namespace

std::string latex_text(std::string_view text, std::set<std::string>& missing) {
  const std::string whole = io::composed(std::string(text));
  std::string latex;
  for (std::size_t at = 0; at < whole.size();) {
    const auto first = static_cast<unsigned char>(whole[at]);
    const std::size_t length = first < 0xc0 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    const std::string letter = whole.substr(at, length);
    at += length;
    if (const auto replacement = latex_replacements().find(letter);
        replacement != latex_replacements().end()) {
      latex += replacement->second;
    } else if (first < 0x80) {
      // Two hyphens or apostrophes would merge into another character.
      if ((first == '-' || first == '\'') && latex.ends_with(letter)) latex += "{}";
      latex += first < ' ' || first == 0x7f ? " " : letter;
    } else if (letter.size() == 2 && kLatexLetters.find(letter) != std::string_view::npos) {
      latex += letter;
    } else {
      unsigned code = first & (0xffU >> (length + 1));
      for (const char next : letter.substr(1)) code = code << 6 | (static_cast<unsigned char>(next) & 0x3fU);
      latex += fmt::format("{{[}}U+{:04X}]", code);
      missing.insert(letter);
    }
  }
  return latex;
}

}  // namespace litebed::results
