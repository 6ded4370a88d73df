// How a command declares itself. Only main.cpp sees CLI11, which is slow to compile.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace litebed::cli {

/// The program's exit status.
enum Status : int { kDone = 0, kFailed = 1, kBadInput = 2, kUnreachable = 3, kInterrupted = 130 };

/// The target of an option that takes a whole number from `least` to `most`.
struct Number {
  std::optional<std::uint64_t>* value;
  std::uint64_t least;
  std::uint64_t most;
};

/// The target of the words after `--`, which are taken as they are.
struct Trailing {
  std::vector<std::string>* words;
};

/// A flag, option or positional argument of a command. Parsing, the help, the completion scripts and the
/// manual page all come from it.
struct Option {
  /// Such as "-o,--output". A name without a hyphen is a positional argument, which is required unless its
  /// target is a std::optional.
  std::string names;
  /// Where the parser stores the value.
  std::variant<bool*, std::string*, std::optional<std::string>*, std::vector<std::string>*, Number, Trailing>
      target;
  std::string help;
  /// What the help calls its value.
  std::string value_name{};
};

/// One command of the program. The parser fills in the targets of options() before run() is called. run()
/// reports bad input by throwing an InputError.
class Command {
 public:
  virtual ~Command() = default;
  virtual std::vector<Option> options() { return {}; }
  virtual Status run() = 0;

  /// Every command takes --json.
  Option json_option() {
    return {"--json", &json, "Print one JSON document, and nothing else, on standard output"};
  }
  bool json = false;
};

/// A command, with what the help says about it.
struct CommandEntry {
  std::string name;
  /// The heading that the help lists it under. A command without one is hidden, for litebed's own use.
  std::string group;
  std::string summary;
  std::string example;
  std::unique_ptr<Command> command;
};

/// The headings of the help.
inline constexpr const char* kLocalGroup = "On this machine";
inline constexpr const char* kLiveGroup = "A job under way, here or on the cluster";
inline constexpr const char* kClusterGroup = "The cluster";
inline constexpr const char* kJobsGroup = "Jobs on the cluster";

/// All commands.
inline std::vector<CommandEntry>& all_commands() {
  static std::vector<CommandEntry> all;
  return all;
}

/// Adds a command to all_commands() when the program starts. Each file in commands/ defines one at namespace
/// scope.
template <class Kind>
struct RegisterCommand {
  RegisterCommand(const char* name, const char* group, const char* summary, const char* example) {
    all_commands().push_back({name, group, summary, example, std::make_unique<Kind>()});
  }
};

}  // namespace litebed::cli
