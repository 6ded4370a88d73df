#include <cmath>
#include <numeric>

#include "handlers/papers.hpp"
#include "handlers/replacement/list_policy.hpp"

namespace litebed::handlers {
namespace {

/// The mean number of links from each client to each of `count` origins, which `origin_for(client, index)`
/// names. Pairs without a route are left out.
template <class OriginFor>
double mean_distance(Router& router, std::size_t count, OriginFor origin_for) {
  double sum = 0;
  double pairs = 0;
  for (std::uint32_t index = 0; index < count; ++index) {
    for (RouterId client = 0; client < router.network().routers(); ++client) {
      const double links =
          router.network().has_client(client) ? router.distance(client, origin_for(client, index)) : -1;
      sum += std::max(0.0, links);
      pairs += links < 0 ? 0 : 1;
    }
  }
  return sum / std::max(1.0, pairs);
}

/// The mean number of links from a client to an origin, or to the nearest of an object's replicas. If there
/// are many origins or objects, a sample is used.
double mean_distance_to_origins(Router& router) {
  constexpr std::size_t kMaxOrigins = 500;
  if (router.catalog().objects() > 0 && router.catalog().origins_of(0).size() > 1) {
    return mean_distance(
        router, std::min(kMaxOrigins, router.catalog().objects()),
        [&](RouterId client, ObjectId object) { return router.nearest_origin(client, object); });
  }
  std::vector<RouterId> origins;
  for (ObjectId object = 0; object < router.catalog().objects(); ++object)
    origins.push_back(router.catalog().origin(object));
  std::sort(origins.begin(), origins.end());
  origins.erase(std::unique(origins.begin(), origins.end()), origins.end());
  const std::size_t stride = 1 + origins.size() / kMaxOrigins;
  return mean_distance(router, (origins.size() + stride - 1) / stride,
                       [&](RouterId /*client*/, std::size_t index) { return origins[index * stride]; });
}

/// Static placement: the cache is filled once, at the start, and then neither admits nor evicts.
///
/// 1. With `initial`, it holds only the cache's initial objects.
/// 2. With `most_popular`, it takes objects by falling popularity, skipping any that do not fit.
/// 3. Otherwise it draws objects without replacement until it is full: uniformly (`urp`), in proportion to
///    popularity (`ppp`) or to its square root (`tpp`). `tpp_c` is `tpp` among the `cut` most popular
///    objects.
///
/// Each cache draws independently of the others.
/// Source: B. Jin et al., "On the Delay Scaling Laws of Cache Networks", 3.1.
class Static final : public ListPolicy {
 public:
  explicit Static(const Params& params)
      : placement_(
            params.choice("placement", {"initial", "most_popular", "urp", "ppp", "tpp", "tpp_c"},
                          "what the cache holds: its initial objects, the most popular ones, or a random "
                          "draw. The draw is uniform (urp), in proportion to popularity (ppp), to its square "
                          "root (tpp), or like tpp among the most popular objects only (tpp_c)")),
        cut_(params.find<std::uint32_t>(
            "cut",
            "for tpp_c, how many of the most popular objects to draw from; by default the capacity times the "
            "mean distance from client to origin")) {
    if (cut_ && (placement_ != "tpp_c" || *cut_ == 0))
      params.refuse("cut", "a number above 0, with the placement tpp_c");
  }

  [[nodiscard]] Traits traits() const override { return {.ranks_all_objects = placement_ != "initial"}; }

  void on_start(Router& router) override {
    const Catalog& catalog = router.catalog();
    if (placement_ == "initial" || catalog.objects() == 0 || cache().capacity().amount == 0) return;
    const auto& ranked = router.shared("static.ranked", 0, [&] {
      std::vector<ObjectId> objects(catalog.objects());
      std::iota(objects.begin(), objects.end(), 0);
      std::stable_sort(objects.begin(), objects.end(),
                       [&](ObjectId a, ObjectId b) { return catalog.popularity(a) > catalog.popularity(b); });
      return objects;
    });
    if (placement_ == "most_popular") return fill_with(ranked, router);
    draw(std::span(ranked).first(placement_ == "tpp_c" ? cut(ranked, router) : ranked.size()), router);
  }

  bool on_offer(ObjectId /*object*/, Router& /*router*/) override { return false; }

  Slot evict(Router& /*router*/) override {
    throw std::invalid_argument("its static placement and its initial objects exceed its capacity");
  }

 private:
  [[nodiscard]] std::uint64_t room_left() const { return cache().capacity().amount - cache().used(); }

  /// How many objects tpp_c draws from. By default, as many as the caches on a route of mean length can hold.
  std::size_t cut(const std::vector<ObjectId>& ranked, Router& router) const {
    if (cut_) return std::min<std::size_t>(*cut_, ranked.size());
    const double links =
        router.shared("static.mean_distance", 0, [&] { return mean_distance_to_origins(router); });
    double room = std::round(std::max(1.0, links) * static_cast<double>(cache().capacity().amount));
    std::size_t count = 0;
    while (count < ranked.size() && room > 0)
      room -= static_cast<double>(cache().room_for(ranked[count++], router));
    return count;
  }

  void fill_with(std::span<const ObjectId> objects, Router& router) {
    for (const ObjectId object : objects) {
      if (room_left() == 0) return;
      if (cache().room_for(object, router) <= room_left()) cache().insert(object, router);
    }
  }

  /// Draws objects without replacement. `pool` is a prefix of the popularity ranking.
  void draw(std::span<const ObjectId> pool, Router& router) {
    const std::uint64_t halves = placement_ == "urp" ? 0 : placement_ == "ppp" ? 2 : 1;
    const auto weight = [&](ObjectId object) {
      return std::pow(router.catalog().popularity(object), static_cast<double>(halves) / 2);
    };
    const auto& sums = router.shared("static.sums", pool.size() * 4 + halves, [&] {
      std::vector<double> running;
      double sum = 0;
      for (const ObjectId object : pool) running.push_back(sum += weight(object));
      return running;
    });
    // Drawing again after a repeat is quick while repeats are rare.
    for (std::size_t tries = 0; tries < pool.size() && room_left() > 0; ++tries) {
      const auto drawn =
          std::upper_bound(sums.begin(), sums.end() - 1, router.random().uniform() * sums.back());
      fill_with(pool.subspan(static_cast<std::size_t>(drawn - sums.begin()), 1), router);
    }
    if (room_left() == 0) return;
    // Sorting by exponential times, with the weights as rates, draws the rest with the same distribution.
    std::vector<std::pair<double, ObjectId>> race;
    for (const ObjectId object : pool) {
      if (weight(object) > 0) race.emplace_back(router.random().exponential(weight(object)), object);
    }
    std::sort(race.begin(), race.end());
    for (const auto& [time, object] : race) fill_with({&object, 1}, router);
  }

  std::string placement_;
  std::optional<std::uint32_t> cut_;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Static, "static",
                           "The cache is filled once at the start, and stores nothing after that.",
                           LITEBED_JIN ", 3.1")

}  // namespace litebed::handlers
