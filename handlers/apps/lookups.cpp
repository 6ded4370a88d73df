#include <litebed/application.hpp>

#include "handlers/routing/key_fields.hpp"

namespace litebed::handlers {
namespace {

/// Measures a routing scheme, such as greedy_routing, with one-way queries.
///
/// 1. Each router sends `count` queries, one every `interval`, each for a random key or to a random other
///    router.
/// 2. The router that receives a query adds up its hops and its stretch: those hops over the length of the
///    ordinary route.
///
/// A query that ends at its own sender has no stretch. A query for a key fails the run if no handler routes
/// keys.
class Lookups final : public Application {
 public:
  explicit Lookups(const Params& params)
      : for_keys_(params.choice("target", {"keys", "routers"},
                                "whether each query is for a new random key, or for a random other router") ==
                  "keys"),
        count_(params.require<std::uint32_t>("count", "how many queries each router sends")),
        interval_(params.get<Time>("interval", std::chrono::milliseconds(10),
                                   "the time between a router's queries")) {}

  [[nodiscard]] Traits traits() const override { return {.everywhere = true}; }

  void on_start(Router& router) override {
    if (!for_keys_ && router.network().routers() == 1)
      throw std::invalid_argument("there is no other router");
    on_timer(0, router);
  }

  void on_timer(std::uint64_t /*tag*/, Router& router) override {
    if (sent_ == count_) return;
    Packet query;
    query.size = {64};
    query.destination = router.id();
    if (for_keys_) {
      query.set_field(kKeyField, static_cast<std::int64_t>(router.random()() | 1));
    } else {
      const std::size_t routers = router.network().routers();
      query.destination =
          static_cast<RouterId>((router.id() + 1 + router.random().below(routers - 1)) % routers);
    }
    router.send(query);
    if (++sent_ < count_) router.set_timer(interval_);
  }

  void on_receive(Packet& query, Router& router) override {
    if (for_keys_ && query.field(kKeyFoundField) == 0)
      throw std::invalid_argument("no handler routes keys; put greedy_routing in every chain");
    ++received_;
    hops_ += query.hops;
    if (const double shortest = router.distance(query.source, router.id()); shortest > 0) {
      stretch_ += query.hops / shortest;
      ++stretch_samples_;
    }
  }

  void report(Report& report, Router& /*router*/) override {
    report.add("sent", sent_);
    report.add("received", received_);
    report.mean("mean_hops", hops_, received_);
    report.mean("stretch", stretch_, stretch_samples_);
  }

  bool transfer(State& state) override {
    state(sent_, received_, hops_, stretch_, stretch_samples_);
    return true;
  }

 private:
  bool for_keys_;
  std::uint32_t count_;
  Time interval_;
  std::uint32_t sent_ = 0;
  std::uint32_t received_ = 0;
  double hops_ = 0;
  double stretch_ = 0;
  double stretch_samples_ = 0;
};

}  // namespace

LITEBED_APPLICATION(
    Lookups, "lookups",
    "Sends queries for random keys or routers. It must run at all routers. Reports sent, received, "
    "mean_hops, and stretch: the mean ratio of a query's hops to the length of the ordinary route.")

}  // namespace litebed::handlers
