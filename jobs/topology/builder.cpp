#include "jobs/topology/builder.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/strings.hpp"
#include "io/text/unicode.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/topology/disjoint_sets.hpp"

namespace litebed::jobs {
namespace {

template <class Value>
void keep_least(std::optional<Value>& kept, const std::optional<Value>& other) {
  if (other && (!kept || *other < *kept)) kept = other;
}

std::uint64_t pair_of(RouterId a, RouterId b) { return std::uint64_t{std::min(a, b)} << 32 | std::max(a, b); }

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
  keep_least(kept.length, stated.length);
  keep_least(kept.delay_by_length, stated.delay_by_length);
  if (!kept.queue_policy) kept.queue_policy = stated.queue_policy;
  if (stated.queue_packets) kept.queue_packets = kept.queue_packets.value_or(0) + *stated.queue_packets;
  if (stated.queue_bytes)
    kept.queue_bytes = Bytes{kept.queue_bytes.value_or(Bytes{}).count + stated.queue_bytes->count};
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

void TopologyBuilder::choose_surface() {
  std::vector<Geography::MeasuredLink> measured;
  for (std::size_t edge = 0; edge < edges_.size(); ++edge) {
    if (const auto length = stated_[2 * edge].length) measured.push_back({edges_[edge], length->value});
  }
  if (auto warning = geography_.choose_surface(measured)) warn(std::move(*warning));
}

Time TopologyBuilder::derive_delays() {
  const auto lacks_delay = [&](std::uint32_t kind) { return !stated_.kinds[kind].delay; };
  if (std::none_of(stated_.kind_of.begin(), stated_.kind_of.end(), lacks_delay)) return {};
  choose_surface();
  long double sum = 0;
  std::size_t by_degrees = 0;
  std::size_t by_length = 0;
  std::size_t unmeasured = 0;
  double unused_length = 0;
  double distance_instead = 0;
  for (srouter::LinkId link = 0; link < given_.size(); ++link) {
    if (stated_[link].delay) continue;
    const std::optional<LinkLength> length = stated_[link].length;
    const std::optional<double> distance = geography_.distance(edges_[link / 2]);
    const bool on_earth = distance && !geography_.on_plane();
    const bool uses_length = !on_earth && length && (length->has_unit || geography_.on_plane());
    if (length && !uses_length) {
      unused_length += length->value;
      distance_instead += distance.value_or(0);
    }
    if (!uses_length && !distance) {
      ++unmeasured;
      continue;
    }
    const Time delay = delay_over(uses_length ? length->value : *distance);
    merge(link, on_earth ? StatedLinkSettings{.delay = delay} : StatedLinkSettings{.delay_by_length = delay});
    sum += static_cast<long double>(delay.count());
    ++(on_earth ? by_degrees : by_length);
  }
  const std::size_t measured = by_degrees + by_length;
  const Time mean(measured == 0 ? 0 : static_cast<Time::rep>(sum / static_cast<long double>(measured)));
  const auto count = [&](std::size_t directions, const std::string& what) {
    if (directions > 0) notice_counts_[what] = (directions + 1) / 2;
  };
  count(by_degrees, "links take their delay from coordinates");
  count(by_length, fmt::format("links get links.delay, or else the delay of their length in kilometers{}",
                               geography_.on_plane() ? " on a plane" : ""));
  if (!geography_.empty() || by_length > 0) {
    count(unmeasured,
          fmt::format("links have {}, and get links.delay or else {}",
                      geography_.empty() ? "no length" : "an end without coordinates", to_text(mean)));
  }
  if (geography_.empty() && geography_.is_drawn())
    count(unmeasured,
          "links get no delay from their routers' x, y or pos, which are taken to be for drawing; x_km and "
          "y_km would give one");
  if (std::abs(unused_length - distance_instead) > 0.1 * unused_length) {
    warn(
        by_degrees > 0
            ? R"(the links' lengths differ from the distances between their routers, which give the delays; with "coordinates": false, a length such as length_km does)"
            : "the links have lengths without a unit, so no delay is computed from them; a name such as "
              "length_km gives the unit");
  }
  return mean;
}

void TopologyBuilder::derive_weights() {
  const auto has_weight = [](const StatedLinkSettings& stated) { return stated.weight.has_value(); };
  if (!routes_by_delay_ || std::any_of(stated_.kinds.begin(), stated_.kinds.end(), has_weight)) return;
  std::vector<double> weights;
  for (srouter::LinkId link = 0; link < given_.size(); ++link)
    weights.push_back(stated_[link].delay ? std::min(to_milliseconds(*stated_[link].delay), 1e9)
                                          : routes_by_delay_->second);
  // Equal weights would change no route.
  if (std::adjacent_find(weights.begin(), weights.end(), std::not_equal_to()) == weights.end()) return;
  for (srouter::LinkId link = 0; link < given_.size(); ++link) merge(link, {.weight = weights[link]});
  notice_counts_[fmt::format(
      R"(links have their delay as their weight, since {} routes by delay (routing.metric "hops" counts links instead))",
      routes_by_delay_->first)] = edges_.size();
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
  const auto has_length = [](const StatedLinkSettings& stated) { return stated.delay_by_length.has_value(); };
  if (geography_.empty() && std::none_of(stated_.kinds.begin(), stated_.kinds.end(), has_length))
    count(&StatedLinkSettings::delay, "links have no delay, and get links.delay or else 0");
  for (auto label = labels_.begin(); label != labels_.end(); label = labels_.upper_bound(label->first)) {
    if (labels_.count(label->first) > 1) count_for_notice("labels are repeated, and so name no router");
  }
}

TopologyBuilder::Components TopologyBuilder::find_components() const {
  if (vids_.empty()) return {};
  DisjointSets sets(vids_.size());
  for (const srouter::Edge& edge : edges_) sets.join(edge.a, edge.b);
  std::vector<std::uint32_t> component_of = sets.groups();
  std::vector<std::size_t> sizes(*std::max_element(component_of.begin(), component_of.end()) + 1);
  for (const std::uint32_t component : component_of) ++sizes[component];
  const auto largest =
      static_cast<std::uint32_t>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
  return {std::move(component_of), largest, {vids_.size(), edges_.size(), sizes.size(), sizes[largest]}};
}

std::shared_ptr<Topology> TopologyBuilder::finish(const std::string& name, const Notify& notify) && {
  if (vids_.empty()) throw InputError(name + " has no routers");
  auto topology = std::make_shared<Topology>();
  edge_of_ = {};
  fill_in_reverse_directions();
  derive_weights();
  topology->fallback_delay = derive_delays();
  count_missing_settings();
  std::vector<std::string> labels;
  for (auto label = labels_.begin(); label != labels_.end(); label = labels_.upper_bound(label->first))
    labels.push_back(label->first);
  for (auto warning :
       {io::warn_of_composition(vids_, "routers"), io::warn_of_composition(labels, "labels")}) {
    if (warning) warn(std::move(*warning));
  }
  for (const std::string& warning : warnings_)
    topology->warnings.push_back(fmt::format("{}: {}", name, warning));

  const auto [component_of, largest, counts] = find_components();
  topology->counts = counts;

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
  for (const auto& [label, router] : labels_) {
    if (router == kNoRouter) continue;
    topology->label_of.resize(vids.size());
    topology->label_of[router] = label;
  }
  topology->labels = std::move(labels_);
  topology->tiers = std::move(tiers_);
  topology->links.kinds = std::move(stated_.kinds);
  topology->graph = std::make_shared<srouter::Graph>(std::move(vids), edges);

  std::vector<std::string> sentences;
  if (counts.components > 1)
    sentences.push_back(fmt::format("it has {} components, and the largest, with {} of {} routers, is used",
                                    counts.components, counts.largest_component, counts.routers));
  for (const auto& [what, count] : notice_counts_) sentences.push_back(fmt::format("{} {}", count, what));
  if (!sentences.empty()) notify(fmt::format("{}: {}", name, fmt::join(sentences, "; ")));
  return topology;
}

}  // namespace litebed::jobs
