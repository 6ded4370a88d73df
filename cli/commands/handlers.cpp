#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "io/text/strings.hpp"
#include "jobs/job.hpp"
#include "jobs/plugins/manual.hpp"

namespace litebed::cli {
namespace {

class Handlers final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"name", &name_, "Show only the parts of this name", "NAME"},
            {"--job", &job_, "Also list this job's plugins", "JOB"},
            {"--markdown", &markdown_, "Print a page in Markdown"}};
  }

  Status run() override {
    if (json && markdown_) throw InputError("--markdown cannot go with --json");
    const Json parts = chosen(job_ ? jobs::describe_parts(jobs::Job(*job_, {}, notice).registry())
                                   : jobs::describe_parts(jobs::Registry()));
    if (json || markdown_) {
      print(json ? io::json_text(parts, 2) : jobs::parts_page(parts));
    } else {
      for (const Json& part : parts) show(part);
    }
    return kDone;
  }

 private:
  [[nodiscard]] Json chosen(const Json& parts) const {
    if (!name_) return parts;
    Json named = Json::array();
    std::vector<std::string> names;
    for (const Json& part : parts) {
      if (names.emplace_back(part["name"]) == *name_) named.push_back(part);
    }
    if (named.empty())
      throw InputError("there is no part " + io::in_quotes(*name_) + io::suggest(*name_, names));
    return named;
  }

  static void show(const Json& part) {
    const auto text = io::plain_text;
    print(text(part["name"]) + " (" + text(part["kind"]) +
          (part["plugin"].is_null() ? "" : ", from " + text(part["plugin"])) + ")");
    print_paragraph(text(part["summary"]), 2);
    if (!text(part["paper"]).empty()) print_paragraph("Source: " + text(part["paper"]), 2);
    for (const Json& key : part["keys"]) {
      const std::string need = key["required"] == true   ? ", required"
                               : key.contains("default") ? ", default " + text(key["default"])
                                                         : "";
      print_paragraph(
          text(key["name"]) + ": " + text(key.value("choices", key.value("kind", key["type"]))) + need, 4);
      print_paragraph(text(key["help"]), 8);
    }
    if (part["complete"] == false) print_paragraph("(it may have more keys)", 4);
    print("");
  }

  std::optional<std::string> name_;
  std::optional<std::string> job_;
  bool markdown_ = false;
};

const Listed<Handlers> handlers_listing("handlers", kHere,
                                        "List the handlers, policies and applications, with their keys",
                                        "litebed handlers neighbor_search");

}  // namespace
}  // namespace litebed::cli
