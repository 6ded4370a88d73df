#pragma once

#include <map>
#include <string>
#include <vector>

namespace litebed::results {

/// Gathers the messages of many runs, so that each is said once, with the runs that it is about. Messages of
/// different runs that differ only in their numbers count as one.
class MessageGroups {
 public:
  struct Group {
    /// That of the first run.
    std::string text;
    std::vector<std::string> runs{};
    /// Other runs have other numbers in the text.
    bool numbers_differ = false;

    /// Such as "run 007", or "15 runs (001, 002, 003 and 12 more)".
    [[nodiscard]] std::string subject() const;
  };

  /// Returns whether it is the first message of its wording.
  bool add(const std::string& run, const std::string& text);
  /// In the order of their first messages.
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }

 private:
  std::vector<Group> groups_;
  std::map<std::string, std::size_t> index_by_wording_;
};

}  // namespace litebed::results
