#include "results/sweep/message_groups.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"

namespace litebed::results {
namespace {

/// The message with a # for each number.
std::string wording_of(std::string_view message) {
  std::string wording;
  for (const char letter : message) {
    const bool goes_on_number = wording.ends_with('#') && letter == '.';
    if (std::isdigit(static_cast<unsigned char>(letter)) == 0 && !goes_on_number) {
      wording += letter;
    } else if (!wording.ends_with('#')) {
      wording += '#';
    }
  }
  return wording;
}

}  // namespace

std::string MessageGroups::Group::subject() const {
  if (runs.size() == 1) return "run " + runs.front();
  return fmt::format("{} runs ({}){}", runs.size(), io::some_of(runs, 3),
                     numbers_differ ? ", with the numbers of the first" : "");
}

bool MessageGroups::add(const std::string& run, const std::string& text) {
  auto [entry, is_new] = index_by_wording_.try_emplace(wording_of(text), groups_.size());
  // One run's messages are about different things, such as two links, even if only their numbers differ.
  if (!is_new && groups_[entry->second].runs.back() == run)
    std::tie(entry, is_new) = index_by_wording_.try_emplace("\n" + text, groups_.size());
  Group& group = is_new ? groups_.emplace_back(Group{text}) : groups_[entry->second];
  if (group.runs.empty() || group.runs.back() != run) group.runs.push_back(run);
  group.numbers_differ = group.numbers_differ || text != group.text;
  return is_new;
}

}  // namespace litebed::results
