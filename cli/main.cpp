#include <csignal>

#include <CLI/CLI.hpp>

#include "cli/command.hpp"
#include "cli/error_handling.hpp"
#include "cli/terminal.hpp"
#include "io/system/process.hpp"
#include "io/system/version.hpp"
#include "io/text/strings.hpp"

namespace litebed::cli {
namespace {

CLI::Option* add(CLI::App& app, const Option& option, bool* flag) {
  return app.add_flag(option.names, *flag, option.help);
}

CLI::Option* add(CLI::App& app, const Option& option, std::string* text) {
  return app.add_option(option.names, *text, option.help)->required(!option.names.starts_with('-'));
}

CLI::Option* add(CLI::App& app, const Option& option, std::optional<std::string>* text) {
  return app.add_option_function<std::string>(
      option.names, [text](const std::string& given) { *text = given; }, option.help);
}

CLI::Option* add(CLI::App& app, const Option& option, std::vector<std::string>* texts) {
  // Without this, CLI11 would split a value in brackets at its commas.
  const bool positional = !option.names.starts_with('-');
  return app.add_option(option.names, *texts, option.help)
      ->required(positional)
      ->allow_extra_args(positional);
}

CLI::Option* add(CLI::App& app, const Option& option, Number number) {
  const auto take = [number, names = option.names](const std::string& text) {
    const auto value = io::parse_count(text);
    if (!value || value < number.least || value > number.most) {
      throw CLI::ValidationError(names, "expected a whole number from " + std::to_string(number.least) +
                                            " to " + std::to_string(number.most) + ", but got " + text);
    }
    *number.value = value;
  };
  return app.add_option_function<std::string>(option.names, take, option.help);
}

/// CLI11 sees only the words that were meant for it and lack their `--`; see take_trailing_words().
CLI::Option* add(CLI::App& app, const Option& option, Trailing /*trailing*/) {
  const auto refuse = [names = option.names](const std::vector<std::string>& given) {
    throw CLI::ValidationError(names, "put -- before " + given.front());
  };
  return app.add_option_function<std::vector<std::string>>(option.names, refuse, option.help);
}

/// Gives the command the words after `--`, if it takes such, since CLI11 would split one that is in brackets.
/// Returns how many are left to parse.
int take_trailing_words(int count, char** words) {
  char** end = words + count;
  char** mark = std::find(words, end, std::string_view("--"));
  char** name = std::find_if(words + 1, mark, [](const char* word) { return word[0] != '-'; });
  if (mark == end || name == mark) return count;
  for (const CommandEntry& entry : all_commands()) {
    if (entry.name != *name) continue;
    for (const Option& option : entry.command->options()) {
      const auto* trailing = std::get_if<Trailing>(&option.target);
      if (trailing == nullptr) continue;
      trailing->words->assign(mark + 1, end);
      return static_cast<int>(mark - words);
    }
  }
  return count;
}

/// Names the command or option that is nearest to one that does not exist. Empty for any other excess word.
std::string describe_unknown_word(const CLI::App& app) {
  const std::vector<std::string> extras = app.remaining(/*recurse=*/true);
  if (extras.empty()) return "";
  const std::string word = extras.front().substr(0, extras.front().find('='));
  std::vector<std::string> known;
  if (app.get_subcommands().empty() && !word.starts_with('-')) {
    for (const CommandEntry& entry : all_commands()) {
      if (!entry.group.empty()) known.push_back(entry.name);
    }
    return "there is no command " + io::in_quotes(word) + io::suggest(word, known);
  }
  if (app.get_subcommands().empty() || !word.starts_with("--")) return "";
  for (const CLI::Option* option : app.get_subcommands().front()->get_options()) {
    for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
  }
  return app.get_subcommands().front()->get_name() + " has no option " + word + io::suggest(word, known);
}

int dispatch(int count, char** words) {
  CLI::App app("litebed runs networks of software routers, on one machine or a cluster.", "litebed");
  app.set_version_flag("--version", std::string("litebed ") + io::version());
  app.require_subcommand(0, 1);
  app.add_flag_callback("--json-messages", use_json_messages)->group("")->trigger_on_parse();
  std::sort(all_commands().begin(), all_commands().end(), [](const CommandEntry& a, const CommandEntry& b) {
    const auto rank = [](const CommandEntry& entry) {
      return std::tuple(entry.group != kLocalGroup, entry.group != kLiveGroup, entry.group != kClusterGroup,
                        entry.name);
    };
    return rank(a) < rank(b);
  });
  for (CommandEntry& entry : all_commands()) {
    CLI::App* sub = app.add_subcommand(entry.name, entry.summary)
                        ->group(entry.group)
                        ->footer("Example: " + entry.example);
    for (const Option& option : entry.command->options()) {
      std::visit([&](auto target) { add(*sub, option, target)->type_name(option.value_name); },
                 option.target);
    }
    if (!entry.group.empty()) add(*sub, entry.command->json_option(), &entry.command->json);
  }
  try {
    app.parse(take_trailing_words(count, words), words);
  } catch (const CLI::ExtrasError& error) {
    const std::string mistake = describe_unknown_word(app);
    mistake.empty() ? void(app.exit(error)) : print_message("error", mistake);
    return kBadInput;
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kDone : kBadInput;
  }
  for (CommandEntry& entry : all_commands()) {
    if (app.got_subcommand(entry.name)) return run_and_catch_errors(*entry.command);
  }
  std::cerr << app.help();
  return kBadInput;
}

}  // namespace
}  // namespace litebed::cli

int main(int count, char** words) {
  litebed::io::prepare_process();
  return litebed::cli::dispatch(count, words);
}
