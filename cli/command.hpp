// How a command declares itself. Only main.cpp sees CLI11, which is slow to compile.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace litebed::cli {

enum Status : int { kDone = 0, kFailed = 1, kBadInput = 2, kUnreachable = 3, kInterrupted = 130 };

/// A whole number within bounds.
struct Number {
  std::optional<std::uint64_t>* value;
  std::uint64_t least;
  std::uint64_t most;
};

struct Option {
  /// Such as "-o,--output". Without a hyphen it is positional, and required unless it is optional.
  std::string names;
  std::variant<bool*, std::string*, std::optional<std::string>*, std::vector<std::string>*, Number> target;
  std::string help;
  /// What the help calls its value.
  std::string value_name{};
};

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

struct Listing {
  std::string name;
  /// The heading that the help lists it under. With none it is for litebed's own use.
  std::string group;
  std::string summary;
  std::string example;
  std::unique_ptr<Command> command;
};

inline constexpr const char* kHere = "On this machine";
inline constexpr const char* kCluster = "The cluster";
inline constexpr const char* kJobs = "Jobs on the cluster";

inline std::vector<Listing>& listings() {
  static std::vector<Listing> all;
  return all;
}

template <class Kind>
struct Listed {
  Listed(const char* name, const char* group, const char* summary, const char* example) {
    listings().push_back({name, group, summary, example, std::make_unique<Kind>()});
  }
};

}  // namespace litebed::cli
