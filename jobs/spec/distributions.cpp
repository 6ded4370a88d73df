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

/// The distribution that `setting` names: its only key, apart from `other_keys`.
std::string distribution_name(const Setting& setting, const char* section,
                              std::initializer_list<const char*> other_keys = {}) {
  std::vector<std::string> kinds = keys_of(section);
  setting.allow_only(kinds);
  std::vector<std::string> keys = setting.keys();
  for (const char* other : other_keys) {
    std::erase(keys, other);
    std::erase(kinds, other);
  }
  if (keys.size() != 1) setting.expected(fmt::format("exactly one of the keys {}", fmt::join(kinds, ", ")));
  return keys.front();
}

Popularity::Law read_popularity_law(const std::string& kind, const Setting& law, std::uint64_t objects) {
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

constexpr const char* kNeedsTable =
    R"(this needs a table of all objects, which a popularity has with "sampler": "table")";

/// The two samplers draw other requests from one seed, so the default must not depend on the machine.
bool draws_by_ranges(const Setting& popularity, std::uint64_t objects) {
  constexpr std::uint64_t kLargestDefaultTable = 400'000'000;
  const auto sampler = popularity.is_object() ? popularity.find("sampler") : std::nullopt;
  return sampler ? sampler->choice({"table", "ranges"}) == 1 : objects > kLargestDefaultTable;
}

Popularity table_of(std::vector<double> weights, const std::optional<Setting>& shuffle, Random random) {
  if (shuffle && shuffle->boolean()) {
    for (std::size_t left = weights.size(); left > 1; --left)
      std::swap(weights[left - 1], weights[random.below(left)]);
  }
  return Popularity(std::move(weights));
}

}  // namespace

std::vector<double> read_weights(const Setting& list) {
  std::vector<double> weights;
  double sum = 0;
  for (const Setting& item : list.items()) sum += weights.emplace_back(not_negative(item));
  if (sum == 0 || std::isinf(sum)) list.expected("numbers that are not all 0, and have a finite sum");
  return weights;
}

Popularity read_popularity(const Setting& popularity, const std::optional<Setting>& objects,
                           std::uint64_t seed) {
  if (popularity.is_text()) static_cast<void>(popularity.choice({"uniform"}));
  const std::string kind =
      popularity.is_text() ? "" : distribution_name(popularity, "popularity", {"shuffle", "sampler"});
  const auto shuffle = kind.empty() ? std::nullopt : popularity.find("shuffle");
  const Random order(seed, 0, Name::of(popularity.place()));
  if (kind == "list") {
    std::vector<double> weights = read_weights(popularity[kind]);
    if (objects && objects->count() != weights.size())
      popularity[kind].expected(fmt::format("a number for each of the {} objects", objects->count()));
    if (draws_by_ranges(popularity, 0)) popularity[kind].fail(kNeedsTable);
    return table_of(std::move(weights), shuffle, order);
  }
  if (!objects) popularity.fail("\"content\" has to say how many \"objects\" there are");
  const std::uint64_t count = objects->count(1, INT32_MAX);
  const Popularity::Law law = kind.empty() ? Popularity::Law([](double /*rank*/) { return 1.0; })
                                           : read_popularity_law(kind, popularity[kind], count);
  constexpr const char* kNeverRequested = "with these numbers no object is ever requested";
  if (draws_by_ranges(popularity, count)) {
    if (shuffle && shuffle->boolean()) shuffle->fail(kNeedsTable);
    // Its weights first rise with the rank.
    if (kind == "weibull" && popularity[kind]["shape"].number() > 1)
      popularity[kind]["shape"].fail(std::string("above 1, ") + kNeedsTable);
    if (!(law(1) > 0)) popularity.fail(kNeverRequested);
    return {count, law};
  }
  refuse_unless_fits(catalog_memory(static_cast<double>(count)), *objects,
                     R"(a popularity with "sampler": "ranges" takes next to none)");
  std::vector<double> weights(count);
  double sum = 0;
  for (std::size_t object = 0; object < count; ++object)
    sum += weights[object] = law(static_cast<double>(object + 1));
  if (!(sum > 0) || std::isinf(sum)) popularity.fail(kNeverRequested);
  return table_of(std::move(weights), shuffle, order);
}

void refuse_without_tables(const srouter::ObjectFacts& facts, const Setting& setting) {
  if (facts.formulas) setting.fail(kNeedsTable);
}

Sizes read_sizes(const std::optional<Setting>& size, std::uint64_t seed) {
  constexpr Bytes kDefaultSize{1000};
  static constexpr double kLargestSize = 1e15;
  if (!size || !size->is_object()) {
    const Bytes common = size ? size->size() : kDefaultSize;
    return {[common](ObjectId /*object*/) { return common; }, common, std::to_string(common.count)};
  }
  const std::string kind = distribution_name(*size, "size_law");
  if (kind == "list") {
    std::vector<Bytes> listed;
    for (const Setting& item : (*size)[kind].items()) listed.push_back(item.size());
    if (listed.empty()) (*size)[kind].expected("at least one size");
    return {[listed](ObjectId object) { return listed[object % listed.size()]; }, std::nullopt, size->dump()};
  }
  const auto of = [law = read_size_law(kind, (*size)[kind]), seed](ObjectId object) {
    Random random(seed, object, "object size");
    return Bytes{static_cast<std::uint64_t>(std::llround(std::clamp(law(random), 1.0, kLargestSize)))};
  };
  return {of, std::nullopt, size->dump() + std::to_string(seed)};
}

}  // namespace litebed::jobs
