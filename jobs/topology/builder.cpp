#include "jobs/topology/builder.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/strings.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/topology/disjoint_sets.hpp"

namespace litebed::jobs {
namespace {

template <class Value>
void keep_least(std::optional<Value>& kept, const std::optional<Value>& other) {
  if (other && (!kept || *other < *kept)) kept = other;
}

std::uint64_t pair_of(RouterId a, RouterId b) { return std::uint64_t{std::min(a, b)} << 32 | std::max(a, b); }

/// The propagation delay along the great circle, at 200,000 km/s, the speed of light in fiber.
Time delay_between(Coordinates a, Coordinates b) {
  constexpr double kRadian = std::numbers::pi / 180;
  constexpr double kEarthRadiusKm = 6371;
  const auto haversine = [](double degrees) { return std::pow(std::sin(degrees * kRadian / 2), 2); };
  const double sum = haversine(a.latitude - b.latitude) + std::cos(a.latitude * kRadian) *
                                                              std::cos(b.latitude * kRadian) *
                                                              haversine(a.longitude - b.longitude);
  return from_seconds(2 * kEarthRadiusKm * std::asin(std::sqrt(std::clamp(sum, 0.0, 1.0))) / 200'000);
}

}  // namespace

RouterId TopologyBuilder::router(std::string_view vid) {
  if (const RouterId known = find(vid); known != kNoRouter) return known;
  if (vids_.size() == srouter::kMostRouters)
    throw InputError(fmt::format("a topology has more than {} routers", srouter::kMostRouters));
  return ids_.emplace(vids_.emplace_back(vid), static_cast<RouterId>(ids_.size())).first->second;
}

RouterId TopologyBuilder::find(std::string_view vid) const {
  const auto found = ids_.find(vid);
  return found == ids_.end() ? kNoRouter : found->second;
}

void TopologyBuilder::number_routers(std::size_t count) {
  vids_.reserve(count);
  while (vids_.size() < count) vids_.push_back(std::to_string(vids_.size()));
}

bool TopologyBuilder::link(RouterId a, RouterId b) {
  if (a == b || !edge_of_.try_emplace(pair_of(a, b), static_cast<std::uint32_t>(edges_.size())).second)
    return false;
  if (edges_.size() == kMostLinks)
    throw InputError(fmt::format("a topology has more than {} links", kMostLinks));
  edges_.push_back({a, b});
  stated_.kind_of.resize(2 * edges_.size());
  given_.resize(2 * edges_.size());
  return true;
}

srouter::LinkId TopologyBuilder::direction(RouterId from, RouterId to) const {
  const auto edge = edge_of_.find(pair_of(from, to));
  return edge == edge_of_.end() ? srouter::kNoLink
                                : 2 * edge->second + (edges_[edge->second].a == from ? 0U : 1U);
}

bool TopologyBuilder::merge(srouter::LinkId link, const StatedLinkSettings& stated) {
  const bool again = given_[link];
  given_[link] = true;
  if (!stated.any()) return again;
  std::uint32_t& kind = stated_.kind_of[link];
  if (kind == 0) kind = stated_.add_kind({});
  StatedLinkSettings& kept = stated_.kinds[kind];
  keep_least(kept.delay, stated.delay);
  keep_least(kept.weight, stated.weight);
  keep_least(kept.loss, stated.loss);
  keep_least(kept.jitter, stated.jitter);
  if (stated.queue_packets) kept.queue_packets = kept.queue_packets.value_or(0) + *stated.queue_packets;
  if (stated.bandwidth) {
    const bool limited = stated.bandwidth->limited() && (!kept.bandwidth || kept.bandwidth->limited());
    kept.bandwidth = Bitrate{
        limited ? kept.bandwidth.value_or(Bitrate{}).bits_per_second + stated.bandwidth->bits_per_second : 0};
  }
  return again;
}

void TopologyBuilder::add_direction(RouterId from, RouterId to, const StatedLinkSettings& stated) {
  if (from == to) return count_for_notice("self-loops are dropped");
  link(from, to);
  if (merge(direction(from, to), stated)) count_for_notice("parallel links are merged");
}

void TopologyBuilder::add_both_ways(RouterId a, RouterId b, const StatedLinkSettings& stated) {
  add_direction(a, b, stated);
  if (a != b) merge(direction(b, a), stated);
}

void TopologyBuilder::take_weights(const TopologyBuilder& other) {
  fill_in_reverse_directions();
  std::vector<bool> has_weight(edges_.size());
  for (srouter::LinkId theirs = 0; theirs < other.given_.size(); ++theirs) {
    const srouter::Edge& edge = other.edges_[theirs / 2];
    const std::string& from = other.vids_[theirs % 2 == 0 ? edge.a : edge.b];
    const std::string& to = other.vids_[theirs % 2 == 0 ? edge.b : edge.a];
    const srouter::LinkId link = direction(find(from), find(to));
    if (link == srouter::kNoLink)
      throw InputError(
          fmt::format("the topology has no link between {} and {}", io::in_quotes(from), io::in_quotes(to)));
    const auto weight = other.stated_[other.given_[theirs] ? theirs : srouter::reverse(theirs)].weight;
    if (stated_[link].weight) throw InputError("the topology has weights of its own");
    has_weight[link / 2] = weight.has_value();
    merge(link, {.weight = weight});
  }
  if (const auto missing = std::find(has_weight.begin(), has_weight.end(), false);
      missing != has_weight.end()) {
    const srouter::Edge& edge = edges_[static_cast<std::size_t>(missing - has_weight.begin())];
    throw InputError(fmt::format("there is no weight for the link between {} and {}",
                                 io::in_quotes(vids_[edge.a]), io::in_quotes(vids_[edge.b])));
  }
}

void TopologyBuilder::fill_in_reverse_directions() {
  for (srouter::LinkId link = 0; link < given_.size(); ++link) {
    if (!given_[link] && given_[srouter::reverse(link)])
      merge(link, StatedLinkSettings(stated_[srouter::reverse(link)]));
  }
}

Time TopologyBuilder::delays_from_coordinates() {
  Time sum{};
  Time::rep measured = 0;
  std::size_t unmeasured = 0;
  for (srouter::LinkId link = 0; !coordinates_.empty() && link < given_.size(); ++link) {
    if (stated_[link].delay) continue;
    const srouter::Edge& edge = edges_[link / 2];
    if (!coordinates_.contains(edge.a) || !coordinates_.contains(edge.b)) {
      ++unmeasured;
      continue;
    }
    merge(link, {.delay = delay_between(coordinates_.at(edge.a), coordinates_.at(edge.b))});
    sum += *stated_[link].delay;
    ++measured;
  }
  const Time mean = measured == 0 ? Time{} : sum / measured;
  if (measured > 0)
    notice_counts_["links take their delay from coordinates"] = static_cast<std::size_t>(measured + 1) / 2;
  if (unmeasured > 0) {
    notice_counts_[fmt::format("links have an end without coordinates, and get links.delay or else {}",
                               to_text(mean))] = (unmeasured + 1) / 2;
  }
  return mean;
}

void TopologyBuilder::count_missing_settings() {
  const auto count = [&](auto member, const char* what) {
    std::size_t missing = 0;
    for (std::size_t edge = 0; edge < edges_.size(); ++edge)
      missing += stated_[2 * edge].*member && stated_[2 * edge + 1].*member ? 0U : 1U;
    if (missing > 0 && missing < edges_.size()) notice_counts_[what] = missing;
  };
  count(&StatedLinkSettings::bandwidth, "links have no bandwidth, and get links.bandwidth or else no limit");
  count(&StatedLinkSettings::weight, "links have no weight, and get links.weight or else 1");
  for (const std::string& vid : vids_) {
    if (vid.ends_with(".0") && find(std::string_view(vid).substr(0, vid.size() - 2)) != kNoRouter)
      count_for_notice("routers differ from another only in a \".0\", and are kept apart");
  }
  if (coordinates_.empty())
    count(&StatedLinkSettings::delay, "links have no delay, and get links.delay or else 0");
  for (auto label = labels_.begin(); label != labels_.end(); label = labels_.upper_bound(label->first)) {
    if (labels_.count(label->first) > 1) count_for_notice("labels are repeated, and so name no router");
  }
}

std::shared_ptr<Topology> TopologyBuilder::finish(const std::string& name, const Notify& notify) && {
  if (vids_.empty()) throw InputError(name + " has no routers");
  auto topology = std::make_shared<Topology>();
  edge_of_ = {};
  fill_in_reverse_directions();
  topology->fallback_delay = delays_from_coordinates();
  count_missing_settings();

  DisjointSets sets(vids_.size());
  for (const srouter::Edge& edge : edges_) sets.join(edge.a, edge.b);
  const std::vector<std::uint32_t> component_of = sets.groups();
  std::vector<std::size_t> sizes(*std::max_element(component_of.begin(), component_of.end()) + 1);
  for (const std::uint32_t component : component_of) ++sizes[component];
  const auto largest =
      static_cast<std::uint32_t>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
  topology->counts = {vids_.size(), edges_.size(), sizes.size(), sizes[largest]};

  std::vector<std::string> vids;
  std::vector<RouterId> new_id(vids_.size(), kNoRouter);
  for (RouterId router = 0; router < vids_.size(); ++router) {
    if (component_of[router] == largest) {
      new_id[router] = static_cast<RouterId>(vids.size());
      vids.push_back(std::move(vids_[router]));
    } else {
      topology->left_out.insert(std::move(vids_[router]));
    }
  }
  std::vector<srouter::Edge> edges;
  for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
    if (new_id[edges_[edge].a] == kNoRouter) continue;
    edges.push_back({new_id[edges_[edge].a], new_id[edges_[edge].b]});
    topology->links.kind_of.insert(topology->links.kind_of.end(),
                                   {stated_.kind_of[2 * edge], stated_.kind_of[2 * edge + 1]});
  }
  for (auto& [label, router] : labels_) router = new_id[router];
  topology->labels = std::move(labels_);
  topology->tiers = std::move(tiers_);
  topology->links.kinds = std::move(stated_.kinds);
  topology->graph = std::make_shared<srouter::Graph>(std::move(vids), edges);

  std::vector<std::string> sentences;
  if (sizes.size() > 1)
    sentences.push_back(fmt::format("it has {} components, and the largest, with {} of {} routers, is used",
                                    sizes.size(), sizes[largest], vids_.size()));
  for (const auto& [what, count] : notice_counts_) sentences.push_back(fmt::format("{} {}", count, what));
  if (!sentences.empty()) notify(fmt::format("{}: {}", name, fmt::join(sentences, "; ")));
  return topology;
}

}  // namespace litebed::jobs
