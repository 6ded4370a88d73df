#include "results/sweep/labels.hpp"

#include <fmt/format.h>

#include "jobs/settings/quantities.hpp"
#include "results/format/json_codec.hpp"

namespace litebed::results {
namespace {

/// Flattens a value into words: {"use": "cache", "capacity": 5} gives "cache" and "capacity 5".
void collect_words(const Json& value, const std::string& key, std::vector<std::string>& words) {
  if (!value.is_structured()) {
    const bool stands_alone = key.empty() || (value.is_string() && !magnitude_of(value));
    words.push_back(stands_alone ? io::plain_text(value) : key + " " + io::plain_text(value));
    return;
  }
  for (const auto& item : value.items())
    collect_words(item.value(), value.is_object() ? item.key() : key, words);
}

}  // namespace

std::optional<double> magnitude_of(const Json& value) {
  if (!value.is_string()) return value.is_number() ? std::optional(value.get<double>()) : std::nullopt;
  const auto& text = value.get_ref<const std::string&>();
  if (const auto time = jobs::parse_time(text)) return to_seconds(*time);
  if (const auto size = jobs::parse_size(text)) return size->count;
  if (const auto rate = jobs::parse_bitrate(text)) return rate->bits_per_second;
  return jobs::parse_percentage(text);
}

std::string format_number(const Value& value) {
  const auto* real = std::get_if<double>(&value);
  if (real == nullptr) return number_of(value) ? encode(value) : "";
  return fmt::format(fmt::runtime(std::abs(*real) < 1e4 ? "{:.4g}" : "{:.0f}"), *real);
}

std::string format_estimate(const Estimate& estimate) {
  const double half = estimate.ci95.value_or(0);
  if (half == 0) return format_number(estimate.mean);
  const int digits = std::clamp(1 - static_cast<int>(std::floor(std::log10(half))), 0, 6);
  return fmt::format("{0:.{2}f} ± {1:.{2}f}", estimate.mean, half, digits);
}

void SweepLabels::add_values(const Variables& variables) {
  for (const auto& variable : variables.items()) {
    const auto [entry, is_new] = values_[variable.key()].try_emplace(io::json_text(variable.value()));
    if (is_new) collect_words(variable.value(), "", entry->second);
  }
}

std::string SweepLabels::of_value(const std::string& variable, const Json& value) const {
  constexpr std::size_t kLongest = 60;
  const auto& all = values_.at(variable);
  const auto own = all.find(io::json_text(value));
  if (!value.is_structured()) return io::plain_text(value);
  const auto distinct_words = [&](const std::vector<std::string>& words) {
    std::string text;
    for (const std::string& word : words) {
      const auto has_word = [&](const auto& other) {
        return std::count(other.second.begin(), other.second.end(), word) > 0;
      };
      if (!std::all_of(all.begin(), all.end(), has_word) && text.size() + word.size() < kLongest)
        text += (text.empty() ? "" : " ") + word;
    }
    return text.empty() ? words.empty() ? "none" : words.front() : text;
  };
  const std::string label = distinct_words(own->second);
  const auto same_label = std::count_if(
      all.begin(), own, [&](const auto& other) { return distinct_words(other.second) == label; });
  return same_label == 0 ? label : fmt::format("{} #{}", label, same_label + 1);
}

}  // namespace litebed::results
