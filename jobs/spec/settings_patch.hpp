#pragma once

#include <functional>
#include <map>

#include "jobs/settings/setting.hpp"
#include "srouter/network/settings.hpp"

namespace litebed::jobs {

/// The settings of links or routers that one entry of the job states, such as an override or an event.
/// Applying the patch replaces those settings and keeps all others.
template <class Settings>
class SettingsPatch {
 public:
  /// If `entry` has `key`, the patch sets `member` to what `read` makes of its value.
  void take(const Setting& entry, const char* key, auto member, auto read) {
    if (const auto setting = entry.find(key)) {
      changes_.emplace_back(
          [member, value = std::invoke(read, *setting)](Settings& settings) { settings.*member = value; });
    }
  }

  [[nodiscard]] bool empty() const { return changes_.empty(); }

  [[nodiscard]] Settings applied_to(Settings settings) const {
    for (const auto& change : changes_) change(settings);
    return settings;
  }

  /// The index in `table.kinds` of the patched copy of `kind`. The copy is added on first use.
  std::uint32_t patched_kind(std::uint32_t kind, srouter::SettingsTable<Settings>& table) {
    if (empty()) return kind;
    const auto [entry, is_new] = patched_.try_emplace(kind);
    if (is_new) entry->second = table.add_kind(applied_to(table.kinds[kind]));
    return entry->second;
  }

 private:
  std::vector<std::function<void(Settings&)>> changes_;
  std::map<std::uint32_t, std::uint32_t> patched_;
};

}  // namespace litebed::jobs
