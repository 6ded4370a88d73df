#include "jobs/spec/distributions.hpp"

#include <cmath>

#include <boost/random/normal_distribution.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <litebed/random.hpp>

#include "jobs/settings/keys.hpp"
#include "jobs/spec/memory_estimate.hpp"

namespace litebed::jobs {
namespace {

double not_negative(const Setting& setting) {
  if (setting.number() < 0) setting.expected("a number from 0 up");
  return setting.number();
}

/// The distribution that `setting` names: its only key, apart from `other_key`.
std::string distribution_name(const Setting& setting, const char* section,
                              const std::string& other_key = "") {
  std::vector<std::string> kinds = keys_of(section);
  setting.allow_only(kinds);
  std::vector<std::string> keys = setting.keys();
  std::erase(keys, other_key);
  std::erase(kinds, other_key);
  if (keys.size() != 1) setting.expected(fmt::format("exactly one of the keys {}", fmt::join(kinds, ", ")));
  return keys.front();
}

/// Returns a function from an object's rank, counted from 1, to its weight.
std::function<double(double)> read_popularity_law(const std::string& kind, const Setting& law,
                                                  std::uint64_t objects) {
  if (kind == "zipf")
    return [exponent = not_negative(law)](double rank) { return std::pow(rank, -exponent); };
  if (kind == "zipf_mandelbrot") {
    law.allow_only(keys_of("zipf_mandelbrot"));
    return [exponent = not_negative(law["exponent"]), shift = not_negative(law["shift"])](double rank) {
      return std::pow((rank + shift) / (1 + shift), -exponent);
    };
  }
  if (kind == "multi_zipf") {
    law.allow_only(keys_of("multi_zipf"));
    const std::uint64_t sets = law["sets"].count(1, objects);
    if (objects % sets != 0)
      law["sets"].expected(fmt::format("a number that divides the {} objects", objects));
    return [exponent = not_negative(law["exponent"]), sets](double rank) {
      return std::pow(std::ceil(rank / static_cast<double>(sets)), -exponent);
    };
  }
  law.allow_only(keys_of("weibull"));
  return [shape = law["shape"].positive_number(), scale = law["scale"].positive_number()](double rank) {
    const double before = std::pow((rank - 1) / scale, shape);
    return std::isinf(before) ? 0 : -std::exp(-before) * std::expm1(before - std::pow(rank / scale, shape));
  };
}

/// Returns a function that draws a size in bytes.
std::function<double(Random&)> read_size_law(const std::string& kind, const Setting& law) {
  const auto bytes = [](const Setting& size) { return static_cast<double>(size.size().count); };
  if (kind == "exponential")
    return [mean = bytes(law)](Random& random) { return mean * random.exponential(1); };
  if (kind == "uniform") {
    const std::vector<Setting> ends = law.items();
    if (ends.size() != 2 || bytes(ends[0]) > bytes(ends[1])) law.expected("the least and the greatest size");
    return [least = bytes(ends[0]), most = bytes(ends[1])](Random& random) {
      return least + std::floor(random.uniform() * (most - least + 1));
    };
  }
  if (kind == "lognormal") {
    law.allow_only(keys_of("lognormal"));
    return [median = bytes(law["median"]), sigma = not_negative(law["sigma"])](Random& random) {
      return median * std::exp(std::min(50.0, sigma * boost::random::normal_distribution<double>()(random)));
    };
  }
  law.allow_only(keys_of("pareto"));
  const double least = bytes(law["least"]);
  const double shape = law["shape"].positive_number();
  if (least == 0) law["least"].expected("a size above 0");
  if (law.find("most") && bytes(law["most"]) < least) law["most"].expected("a size from \"least\" up");
  const double kept = law.find("most") ? 1 - std::pow(least / bytes(law["most"]), shape) : 1;
  return [least, shape, kept](Random& random) {
    return least * std::pow(1 - kept * random.uniform(), -1 / shape);
  };
}

}  // namespace

std::vector<double> read_weights(const Setting& list) {
  std::vector<double> weights;
  double sum = 0;
  for (const Setting& item : list.items()) sum += weights.emplace_back(not_negative(item));
  if (sum == 0 || std::isinf(sum)) list.expected("numbers that are not all 0, and have a finite sum");
  return weights;
}

std::vector<double> read_popularity(const Setting& popularity, const std::optional<Setting>& objects) {
  if (popularity.is_text()) static_cast<void>(popularity.choice({"uniform"}));
  const std::string kind = popularity.is_text() ? "" : distribution_name(popularity, "popularity", "shuffle");
  if (kind == "list") {
    std::vector<double> weights = read_weights(popularity[kind]);
    if (objects && objects->count() != weights.size())
      popularity[kind].expected(fmt::format("a number for each of the {} objects", objects->count()));
    return weights;
  }
  if (!objects) popularity.fail("\"content\" has to say how many \"objects\" there are");
  const std::uint64_t count = objects->count(1, INT32_MAX);
  refuse_unless_fits(catalog_memory(static_cast<double>(count)), *objects);
  std::vector<double> weights(count, 1);
  if (kind.empty()) return weights;
  const auto law = read_popularity_law(kind, popularity[kind], count);
  double sum = 0;
  for (std::size_t object = 0; object < count; ++object)
    sum += weights[object] = law(static_cast<double>(object + 1));
  if (!(sum > 0) || std::isinf(sum)) popularity.fail("with these numbers no object is ever requested");
  return weights;
}

Sizes read_sizes(const std::optional<Setting>& size, std::uint64_t seed) {
  constexpr Bytes kDefaultSize{1000};
  static constexpr double kLargestSize = 1e15;
  if (!size || !size->is_object()) {
    const Bytes common = size ? size->size() : kDefaultSize;
    return {[common](ObjectId /*object*/) { return common; }, common, std::to_string(common.count)};
  }
  const std::string kind = distribution_name(*size, "size_law");
  const auto of = [law = read_size_law(kind, (*size)[kind]), seed](ObjectId object) {
    Random random(seed, object, "object size");
    return Bytes{static_cast<std::uint64_t>(std::llround(std::clamp(law(random), 1.0, kLargestSize)))};
  };
  return {of, std::nullopt, size->dump() + std::to_string(seed)};
}

}  // namespace litebed::jobs
