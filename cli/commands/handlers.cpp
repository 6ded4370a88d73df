#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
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
    std::vector<jobs::PartDescription> parts =
        job_ ? jobs::describe_parts(jobs::Job(*job_, {}, notice).registry())
             : jobs::describe_parts(jobs::Registry());
    if (name_) parts = jobs::parts_named(std::move(parts), *name_);
    if (json || markdown_) {
      print(json ? jobs::encode(parts) : jobs::parts_page(parts));
    } else {
      for (const jobs::PartDescription& part : parts) show(part);
    }
    return kDone;
  }

 private:
  static void show(const jobs::PartDescription& part) {
    print(part.name + " (" + part.kind + (part.plugin.empty() ? "" : ", from " + part.plugin) + ")");
    print_paragraph(part.summary, 2);
    if (!part.paper.empty()) print_paragraph("Source: " + part.paper, 2);
    for (const jobs::KeyDescription& key : part.keys) {
      const std::string type = key.choices.empty() ? key.kind.value_or(key.type) : io::json_text(key.choices);
      const std::string need = key.required   ? ", required"
                               : key.fallback ? ", default " + io::plain_text(*key.fallback)
                                              : "";
      print_paragraph(fmt::format("{}: {}{}", key.name, type, need), 4);
      print_paragraph(key.help, 8);
    }
    if (!part.complete) print_paragraph("(it may have more keys)", 4);
    print("");
  }

  std::optional<std::string> name_;
  std::optional<std::string> job_;
  bool markdown_ = false;
};

const RegisterCommand<Handlers> handlers_command(
    "handlers", kLocalGroup, "List the handlers, policies and applications, with their keys",
    "litebed handlers neighbor_search");

}  // namespace
}  // namespace litebed::cli
