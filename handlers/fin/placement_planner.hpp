#pragma once

#include <functional>
#include <map>
#include <optional>

#include <litebed/network.hpp>
#include <litebed/random.hpp>

#include "handlers/id_map.hpp"

namespace litebed::handlers {

/// One router's computation in the bargaining game of FIN, without the packets.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 9.4.
///
/// A router's utility U is the demand that it serves itself, plus the demand that a partner l links away
/// serves, divided by l + 1. The game maximizes the sum over routers of ln(U - U0), where U0 is the utility
/// of caching alone. A partner is any router that it exchanges plans with; a source is a partner that it may
/// fetch from.
///
/// 1. dual_step(): pick the objects to cache and the sources to fetch from that are best at the current
///    prices. Raise the price offered to a source that lacks an object wanted from it, and lower it for a
///    copy that goes unused.
/// 2. round_solution(): the mean of those plans holds fractions of objects. Draw whole objects from it.
/// 3. refine(): price each copy at what it adds to this router's utility, and sometimes switch to the best
///    plan.
///
/// A plan always fits the capacity, and no price is negative.
class PlacementPlanner {
 public:
  /// An amount for one object: a price, or in set_demand() the demand.
  struct Price {
    ObjectId object;
    float amount;
  };

  /// `room_for` is in the unit of `capacity`.
  void prepare(std::uint64_t capacity, std::function<std::uint64_t(ObjectId)> room_for);
  /// Starts over with the objects to negotiate for. The first plan is the best one for caching alone.
  void set_demand(const std::vector<Price>& demand);
  /// Adds a router, `links` away, that this one may fetch from.
  void add_source(RouterId router, std::uint32_t links);
  /// Records what a partner plans to cache, and what it offers this router for caching objects.
  void receive_plan(RouterId router, const std::vector<ObjectId>& plan, const std::vector<Price>& offers);

  /// One round of the dual subgradient method (Algorithm 8). The `averaged` rounds form the fractional
  /// solution.
  void dual_step(double step, bool averaged, Random& random);
  /// Draws a plan of whole objects from the fractional solution, and resets the average.
  void round_solution(Random& random);
  /// Sets each price to the value of that copy, given the others' plans. With `may_move`, it first switches
  /// to the most valuable plan.
  void refine(bool may_move);

  [[nodiscard]] std::vector<ObjectId> plan() const;
  [[nodiscard]] std::vector<RouterId> partners() const;
  [[nodiscard]] std::vector<Price> prices_for(RouterId router) const;
  /// For each object in demand that is not in the own plan, the nearest source that plans to cache it.
  [[nodiscard]] IdMap<ObjectId, RouterId> sources() const;
  /// U / U0 - 1 under the current plans. Empty if U0 is 0.
  [[nodiscard]] std::optional<double> gain() const;
  /// The share of the fetches of the averaged rounds whose source did not plan to cache the object.
  [[nodiscard]] std::optional<double> shortfall() const { return shortfall_; }

  void transfer(State& state);

 private:
  /// An object that this router has demand or offers for. Items are numbered as they become known, those in
  /// demand first.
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

  /// What is known of another router, and the prices offered to it.
  struct Partner {
    /// 1 / (links + 1) if it is a source, and else 0.
    double closeness = 0;
    std::vector<Offer> offers;
    /// For a source, by item in demand: whether it plans to cache the item, the price offered to it, and the
    /// fetches minus the copies over the averaged rounds.
    std::vector<std::uint8_t> holds;
    std::vector<float> prices;
    std::vector<float> excess_fetches;

    void transfer(State& state) { state(closeness, offers, holds, prices, excess_fetches); }
  };

  /// The sources at one distance. By item in demand, it has the cheapest of them and its price.
  struct Ring {
    double closeness;
    std::vector<Partner*> sources;
    std::vector<float> prices;
  };

  /// By item, 1 if it is to be cached.
  using Plan = std::vector<std::uint8_t>;

  std::uint32_t item_of(ObjectId object);
  /// By item, the sum of the partners' offers.
  [[nodiscard]] std::vector<double> income() const;
  /// Fills the cache greedily, by falling value per unit of space.
  [[nodiscard]] Plan pack(const std::vector<double>& values) const;
  /// By item in demand, the closeness of the nearest holder and of the next nearest.
  [[nodiscard]] std::vector<std::pair<double, double>> nearest_holders() const;
  [[nodiscard]] double utility() const;
  /// The nearest come first.
  std::vector<Ring> cheapest_sources(Random& random);
  /// Picks the best plan and sources for this weight of the own utility, and returns that utility.
  double best_response(double weight, const std::vector<double>& income, const std::vector<Ring>& rings,
                       std::vector<Partner*>& chosen);

  std::uint64_t capacity_ = 0;
  std::function<std::uint64_t(ObjectId)> room_for_;
  std::vector<Item> items_;
  IdMap<ObjectId, std::uint32_t> item_numbers_;
  std::size_t items_in_demand_ = 0;
  std::map<RouterId, Partner> partners_;
  Plan plan_;
  /// U0.
  double utility_alone_ = 0;
  /// 1 / (U - U0): the value in the game of one unit of this router's utility.
  double weight_ = 0;
  double fetched_ = 0;
  std::optional<double> shortfall_;
};

}  // namespace litebed::handlers
