#include "handlers/apps/exec/figures_file.hpp"

#include <fstream>

#include <nlohmann/json.hpp>

#include "handlers/apps/exec/system_call.hpp"

namespace litebed::exec {

FiguresFile::FiguresFile() {
  std::string pattern =
      std::filesystem::absolute(std::filesystem::temp_directory_path()) / "litebed-figures-XXXXXX";
  if (::mkdtemp(pattern.data()) == nullptr) checked(-1, "cannot make a temporary folder");
  folder_ = pattern;
}

FiguresFile::~FiguresFile() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

void FiguresFile::report(Report& report) const {
  constexpr std::uintmax_t kMostBytes = 64 << 10;
  const auto warn = [&](const std::string& problem) { report.warn("$LITEBED_FIGURES " + problem); };
  std::error_code error;
  if (!std::filesystem::exists(std::filesystem::symlink_status(path(), error))) return;
  // The size of anything but a regular file is the largest number.
  if (std::filesystem::file_size(path(), error) > kMostBytes)
    return warn("is no plain file of at most 64 KiB, so its figures are left out");

  nlohmann::ordered_json figures;
  try {
    figures = nlohmann::ordered_json::parse(std::ifstream(path()));
  } catch (const nlohmann::json::exception& fault) {
    const std::string text = fault.what();
    return warn("is not valid JSON, so its figures are left out: " +
                text.substr(0, text.find("; last read")).substr(text.find(' ') + 1));
  }
  if (!figures.is_object())
    return warn(R"(has to be one JSON object, such as {"seconds": 1.5}, so its figures are left out)");
  for (const auto& [name, value] : figures.get_ref<const nlohmann::ordered_json::object_t&>()) {
    const std::string quoted = nlohmann::json(name).dump();
    if (name.empty() || name == "programs" || name == "failed") {
      warn("has " + quoted + ", which is left out; give it another name");
    } else if (value.is_number() || value.is_null()) {
      report.set(Name::of(name), value.is_null() ? std::nullopt : std::optional(value.get<double>()));
    } else {
      warn("has no number for " + quoted + ", which is left out");
    }
  }
}

}  // namespace litebed::exec
