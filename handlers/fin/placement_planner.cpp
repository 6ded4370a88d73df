#include "handlers/fin/placement_planner.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace litebed::handlers {
namespace {

/// A gain below this share of U0, or a loss, counts as this much, which keeps the weight finite.
constexpr double kMinGain = 1e-3;

}  // namespace

void PlacementPlanner::prepare(std::uint64_t capacity, std::function<std::uint64_t(ObjectId)> room_for) {
  capacity_ = capacity;
  room_for_ = std::move(room_for);
}

void PlacementPlanner::set_demand(const std::vector<Price>& demand) {
  items_.clear();
  item_numbers_.clear();
  partners_.clear();
  std::vector<double> values;
  for (const Price& entry : demand) items_[item_of(entry.object)].demand = values.emplace_back(entry.amount);
  items_in_demand_ = items_.size();
  plan_ = pack(values);
  utility_alone_ = utility();
  double all = 0;
  for (const double value : values) all += value;
  weight_ = all > 0 ? 1 / all : 0;
}

std::uint32_t PlacementPlanner::item_of(ObjectId object) {
  const auto [found, is_new] = item_numbers_.try_emplace(object, static_cast<std::uint32_t>(items_.size()));
  if (is_new) {
    items_.push_back({object, 0, static_cast<double>(room_for_(object)), 0});
    plan_.resize(items_.size());
  }
  return found->second;
}

void PlacementPlanner::add_source(RouterId router, std::uint32_t links) {
  Partner& partner = partners_[router];
  partner.closeness = 1.0 / (links + 1);
  partner.holds.resize(items_in_demand_);
  partner.prices.resize(items_in_demand_);
  partner.excess_fetches.resize(items_in_demand_);
}

void PlacementPlanner::receive_plan(RouterId router, const std::vector<ObjectId>& plan,
                                    const std::vector<Price>& offers) {
  Partner& partner = partners_[router];
  std::fill(partner.holds.begin(), partner.holds.end(), 0);
  for (const ObjectId object : plan) {
    const auto found = item_numbers_.find(object);
    if (found != item_numbers_.end() && found->second < partner.holds.size())
      partner.holds[found->second] = 1;
  }
  partner.offers.resize(offers.size());
  // Partners with like demand number their items alike, so the item after the last is tried first.
  std::uint32_t item = 0;
  for (std::size_t index = 0; index < offers.size(); ++index, ++item) {
    const auto [object, amount] = offers[index];
    if (item >= items_.size() || items_[item].object != object) item = item_of(object);
    partner.offers[index] = {item, amount};
  }
}

std::vector<double> PlacementPlanner::income() const {
  std::vector<double> sums(items_.size());
  for (const auto& [router, partner] : partners_) {
    for (const Offer& offer : partner.offers) sums[offer.item] += offer.amount;
  }
  return sums;
}

PlacementPlanner::Plan PlacementPlanner::pack(const std::vector<double>& values) const {
  std::vector<std::pair<double, std::size_t>> best;
  for (std::size_t item = 0; item < values.size(); ++item) {
    if (values[item] > 0) best.emplace_back(-values[item] / std::max(1.0, items_[item].room), item);
  }
  Plan plan(items_.size());
  auto left = static_cast<double>(capacity_);
  // Only the best need an order, so they are selected first: twice as many each time, until the cache is
  // full.
  std::ptrdiff_t wanted =
      items_.empty()
          ? 1
          : 1 + static_cast<std::ptrdiff_t>(std::min(1e9, left / std::max(1.0, items_.front().room)));
  for (auto next = best.begin(); left > 0 && next != best.end(); wanted *= 2) {
    const auto end = next + std::min(wanted, best.end() - next);
    std::nth_element(next, end, best.end());
    std::sort(next, end);
    for (; left > 0 && next != end; ++next) {
      if (items_[next->second].room > left) continue;
      plan[next->second] = 1;
      left -= items_[next->second].room;
    }
  }
  return plan;
}

std::vector<std::pair<double, double>> PlacementPlanner::nearest_holders() const {
  std::vector<std::pair<double, double>> nearest(items_in_demand_);
  for (const auto& [router, partner] : partners_) {
    for (std::size_t item = 0; item < partner.holds.size(); ++item) {
      if (partner.holds[item] == 0) continue;
      auto& [first, second] = nearest[item];
      second = std::max(second, std::min(first, partner.closeness));
      first = std::max(first, partner.closeness);
    }
  }
  return nearest;
}

double PlacementPlanner::utility() const {
  const auto nearest = nearest_holders();
  double sum = 0;
  for (std::size_t item = 0; item < items_in_demand_; ++item)
    sum += items_[item].demand * (plan_[item] != 0 ? 1 : nearest[item].first);
  return sum;
}

std::vector<PlacementPlanner::Ring> PlacementPlanner::cheapest_sources(Random& random) {
  std::vector<Partner*> sources;
  for (auto& [router, partner] : partners_) {
    if (partner.closeness > 0) sources.push_back(&partner);
  }
  // Ties go to the first source, so the order is shuffled each time.
  for (std::size_t left = sources.size(); left > 1; --left)
    std::swap(sources[left - 1], sources[random.below(left)]);
  std::stable_sort(sources.begin(), sources.end(),
                   [](const Partner* a, const Partner* b) { return a->closeness > b->closeness; });
  std::vector<Ring> rings;
  for (Partner* source : sources) {
    if (rings.empty() || rings.back().closeness != source->closeness) {
      rings.push_back({source->closeness, std::vector(items_in_demand_, source), source->prices});
      continue;
    }
    Ring& ring = rings.back();
    for (std::size_t item = 0; item < items_in_demand_; ++item) {
      const float price = source->prices[item];
      if (price < ring.prices[item] ||
          (price == ring.prices[item] && source->holds[item] > ring.sources[item]->holds[item])) {
        ring.sources[item] = source;
        ring.prices[item] = price;
      }
    }
  }
  return rings;
}

double PlacementPlanner::best_response(double weight, const std::vector<double>& income,
                                       const std::vector<Ring>& rings, std::vector<Partner*>& chosen) {
  std::vector<double> values = income;
  chosen.assign(items_in_demand_, nullptr);
  for (std::size_t item = 0; item < items_in_demand_; ++item) {
    const double worth = weight * items_[item].demand;
    double fetching = 0;
    for (const Ring& ring : rings) {
      if (worth * ring.closeness - ring.prices[item] <= fetching) continue;
      fetching = worth * ring.closeness - ring.prices[item];
      chosen[item] = ring.sources[item];
    }
    values[item] += worth - fetching;
  }
  plan_ = pack(values);
  double sum = 0;
  for (std::size_t item = 0; item < items_in_demand_; ++item) {
    if (plan_[item] != 0) chosen[item] = nullptr;
    sum += items_[item].demand * (plan_[item] != 0          ? 1
                                  : chosen[item] == nullptr ? 0
                                                            : chosen[item]->closeness);
  }
  return sum;
}

void PlacementPlanner::dual_step(double step, bool averaged, Random& random) {
  const std::vector<double> earned = income();
  const auto cheapest = cheapest_sources(random);
  std::vector<Partner*> chosen;
  // The best response has weight x (U - U0) = 1, and U rises with the weight.
  double factor = 4;
  for (int halving = 0; halving < 6 && items_in_demand_ > 0; ++halving, factor = std::sqrt(factor)) {
    const double gained = std::max(best_response(weight_, earned, cheapest, chosen) - utility_alone_,
                                   kMinGain * utility_alone_);
    if (gained > 0) weight_ = weight_ * gained < 1 ? weight_ * factor : weight_ / factor;
  }
  best_response(weight_, earned, cheapest, chosen);

  for (auto& [router, partner] : partners_) {
    for (std::size_t item = 0; item < partner.prices.size(); ++item) {
      const int excess = (chosen[item] == &partner ? 1 : 0) - partner.holds[item];
      if (excess == 0) continue;
      // Each step is scaled by the value of the copy.
      const double worth = weight_ * items_[item].demand * partner.closeness;
      partner.prices[item] = static_cast<float>(std::max(0.0, partner.prices[item] + step * worth * excess));
      if (averaged) partner.excess_fetches[item] += static_cast<float>(excess);
    }
  }
  if (!averaged) return;
  for (std::size_t item = 0; item < items_.size(); ++item) {
    items_[item].rounds_held += plan_[item];
    if (item < items_in_demand_ && chosen[item] != nullptr) fetched_ += items_[item].demand;
  }
}

void PlacementPlanner::round_solution(Random& random) {
  double excess_fetches = 0;
  for (auto& [router, partner] : partners_) {
    for (std::size_t item = 0; item < partner.excess_fetches.size(); ++item)
      excess_fetches += items_[item].demand * std::max(0.0F, std::exchange(partner.excess_fetches[item], 0));
  }
  shortfall_ = fetched_ > 0 ? std::optional(excess_fetches / fetched_) : std::nullopt;
  fetched_ = 0;
  std::vector<double> priorities;
  for (Item& item : items_)
    priorities.push_back(std::exchange(item.rounds_held, 0) * item.room / (1 - random.uniform()));
  plan_ = pack(priorities);
}

void PlacementPlanner::refine(bool may_move) {
  const auto nearest = nearest_holders();
  if (const double gained = std::max(utility() - utility_alone_, kMinGain * utility_alone_); gained > 0)
    weight_ = std::sqrt(weight_ / gained);  // only halfway, or plans would oscillate
  if (may_move) {
    constexpr double kInertia = 1.02;
    std::vector<double> values = income();
    for (std::size_t item = 0; item < values.size(); ++item) {
      if (item < items_in_demand_) values[item] += weight_ * items_[item].demand * (1 - nearest[item].first);
      if (plan_[item] != 0) values[item] *= kInertia;
    }
    plan_ = pack(values);
  }
  for (auto& [router, partner] : partners_) {
    for (std::size_t item = 0; item < partner.prices.size(); ++item) {
      const auto [first, second] = nearest[item];
      const double without = plan_[item] != 0                                         ? 1
                             : partner.holds[item] != 0 && partner.closeness == first ? second
                                                                                      : first;
      partner.prices[item] =
          static_cast<float>(weight_ * items_[item].demand * std::max(0.0, partner.closeness - without));
    }
  }
}

std::vector<ObjectId> PlacementPlanner::plan() const {
  std::vector<ObjectId> objects;
  for (std::size_t item = 0; item < plan_.size(); ++item) {
    if (plan_[item] != 0) objects.push_back(items_[item].object);
  }
  std::sort(objects.begin(), objects.end());
  return objects;
}

std::vector<RouterId> PlacementPlanner::partners() const {
  std::vector<RouterId> routers;
  routers.reserve(partners_.size());
  for (const auto& [router, partner] : partners_) routers.push_back(router);
  return routers;
}

std::vector<PlacementPlanner::Price> PlacementPlanner::prices_for(RouterId router) const {
  const std::vector<float>& prices = partners_.at(router).prices;
  std::vector<Price> list(prices.size());
  std::size_t count = 0;
  for (std::size_t item = 0; item < prices.size(); ++item) {
    list[count] = {items_[item].object, prices[item]};
    count += prices[item] > 0 ? 1U : 0U;
  }
  list.resize(count);
  return list;
}

IdMap<ObjectId, RouterId> PlacementPlanner::sources() const {
  const auto nearest = nearest_holders();
  IdMap<ObjectId, RouterId> sources;
  for (const auto& [router, partner] : partners_) {
    for (std::size_t item = 0; item < partner.holds.size(); ++item) {
      if (plan_[item] == 0 && partner.holds[item] != 0 && partner.closeness == nearest[item].first)
        sources.try_emplace(items_[item].object, router);
    }
  }
  return sources;
}

std::optional<double> PlacementPlanner::gain() const {
  return utility_alone_ > 0 ? std::optional(utility() / utility_alone_ - 1) : std::nullopt;
}

void PlacementPlanner::transfer(State& state) {
  state(items_, item_numbers_, items_in_demand_, partners_, plan_, utility_alone_, weight_, fetched_,
        shortfall_);
}

}  // namespace litebed::handlers
