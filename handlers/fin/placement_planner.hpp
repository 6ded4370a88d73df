#pragma once

#include <functional>
#include <map>
#include <optional>

#include <litebed/network.hpp>
#include <litebed/random.hpp>

#include "handlers/id_map.hpp"

namespace litebed::handlers {

/// One router's side of Wang's caching game (9.4), without the packets.
///
/// Its utility U is the demand that it serves itself, plus the demand that a partner l links away serves,
/// over l + 1. The game maximizes the sum over routers of ln(U - U0), where U0 is the utility of caching
/// alone.
class PlacementPlanner {
 public:
  struct Price {
    ObjectId object;
    float amount;
  };

  /// `room_for` is in the unit of `capacity`.
  void prepare(std::uint64_t capacity, std::function<std::uint64_t(ObjectId)> room_for);
  /// `demand` has the objects that it bargains for. It starts out caching alone.
  void set_demand(const std::vector<Price>& demand);
  /// A router that it may fetch from.
  void add_source(RouterId router, std::uint32_t links);
  /// What a partner plans to hold, and what it pays for objects here.
  void receive_plan(RouterId router, const std::vector<ObjectId>& plan, const std::vector<Price>& offers);

  /// A round of the dual subgradient method (Algorithm 8). The rounds that are `averaged` make the solution.
  void dual_step(double step, bool averaged, Random& random);
  /// Draws a plan of whole objects from that solution, and starts the average anew.
  void round_solution(Random& random);
  /// A round in which each price is what the copy is worth, given the others' plans. With `may_move` it also
  /// takes the plan that pays best.
  void refine(bool may_move);

  [[nodiscard]] std::vector<ObjectId> plan() const;
  [[nodiscard]] std::vector<RouterId> partners() const;
  [[nodiscard]] std::vector<Price> prices_for(RouterId router) const;
  /// For the objects that it wants and does not hold, the nearest source that plans to.
  [[nodiscard]] IdMap<ObjectId, RouterId> sources() const;
  /// U / U0 - 1 under the plans. Nothing if U0 is 0.
  [[nodiscard]] std::optional<double> gain() const;
  /// The share of what it meant to fetch, over the averaged rounds, that its sources did not hold.
  [[nodiscard]] std::optional<double> shortfall() const { return shortfall_; }

  void transfer(State& state);

 private:
  /// Objects are numbered here as they become known, those in demand first.
  struct Item {
    ObjectId object;
    double demand;
    double room;
    double rounds_held;
  };

  struct Offer {
    std::uint32_t item;
    float amount;
  };

  struct Partner {
    /// 1 / (links + 1) if it is a source, and else 0.
    double closeness = 0;
    std::vector<Offer> offers;
    /// By item in demand, if it is a source.
    std::vector<std::uint8_t> holds;
    std::vector<float> prices;
    std::vector<float> excess_fetches;

    void transfer(State& state) { state(closeness, offers, holds, prices, excess_fetches); }
  };

  struct SourcePrice {
    Partner* partner = nullptr;
    double closeness = 0;
    double price = 0;
  };

  using Plan = std::vector<std::uint8_t>;

  std::uint32_t item_of(ObjectId object);
  [[nodiscard]] std::vector<double> income() const;
  /// Fills the cache by value for room.
  [[nodiscard]] Plan pack(const std::vector<double>& values) const;
  /// By item in demand, the closeness of the nearest holder and of the next nearest.
  [[nodiscard]] std::vector<std::pair<double, double>> nearest_holders() const;
  [[nodiscard]] double utility() const;
  /// By item in demand, the cheapest source at each distance.
  std::vector<std::vector<SourcePrice>> cheapest_sources(Random& random);
  /// Takes the best plan and sources for this weight of its own utility, and returns that utility.
  double best_response(double weight, const std::vector<double>& income,
                       const std::vector<std::vector<SourcePrice>>& candidates,
                       std::vector<Partner*>& chosen);

  std::uint64_t capacity_ = 0;
  std::function<std::uint64_t(ObjectId)> room_for_;
  std::vector<Item> items_;
  IdMap<ObjectId, std::uint32_t> item_numbers_;
  std::size_t items_in_demand_ = 0;
  std::map<RouterId, Partner> partners_;
  Plan plan_;
  double utility_alone_ = 0;
  /// 1 / (U - U0): what a unit of its own utility is worth in the game.
  double weight_ = 0;
  double fetched_ = 0;
  std::optional<double> shortfall_;
};

}  // namespace litebed::handlers
