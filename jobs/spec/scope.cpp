#include "jobs/spec/scope.hpp"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/strings.hpp"
#include "jobs/settings/keys.hpp"
#include "jobs/topology/sample.hpp"

namespace litebed::jobs {
namespace {

template <class Id>
std::vector<Id> all_of(std::size_t count) {
  std::vector<Id> ids(count);
  std::iota(ids.begin(), ids.end(), 0);
  return ids;
}

/// The `count` routers or links with the highest score. Ties go to the one listed first in the topology.
template <class Score>
std::vector<RouterId> top(std::size_t routers, std::size_t count, Score score) {
  std::vector<RouterId> ranked = all_of<RouterId>(routers);
  std::partial_sort(
      ranked.begin(), ranked.begin() + static_cast<std::ptrdiff_t>(count), ranked.end(),
      [&](RouterId a, RouterId b) { return score(a) != score(b) ? score(a) > score(b) : a < b; });
  ranked.resize(count);
  return ranked;
}

}  // namespace

std::size_t share_of(const Setting& amount, std::size_t all) {
  return amount.is_text()
             ? static_cast<std::size_t>(std::llround(amount.fraction() * static_cast<double>(all)))
             : amount.count(1, all);
}

RouterId Scope::router(const Setting& vid) const {
  const std::string name = vid.name();
  const RouterId found = topology->find(name);
  if (found != kNoRouter) return found;
  const auto [label, end] = topology->labels.equal_range(name);
  if (label != end && std::next(label) != end) {
    std::vector<std::string> vids;
    for (auto same_label = label; same_label != end && vids.size() < 5; ++same_label) {
      if (same_label->second != kNoRouter) vids.push_back(io::in_quotes(graph().vid(same_label->second)));
    }
    vid.fail(fmt::format("{} routers have the label {}; name one by its VID, such as {}",
                         std::distance(label, end), io::in_quotes(name), fmt::join(vids, ", ")));
  }
  if (topology->is_in_other_component(name)) {
    vid.fail("the router " + io::in_quotes(name) +
             " cannot reach the topology's largest component, which is all that is used");
  }
  if (topology->has_other_composition_of(name)) {
    vid.fail(
        "the topology has no router " + io::in_quotes(name) +
        ", but one whose name differs from it only in Unicode composition; copy the name from the topology");
  }
  vid.fail(fmt::format("the topology has no router {}; its VIDs are such as {} and {}", io::in_quotes(name),
                       io::in_quotes(graph().vid(0)), io::in_quotes(graph().vid(graph().routers() - 1))));
}

std::vector<RouterId> Scope::select(const Setting& selector) const {
  std::vector<RouterId> chosen;
  if (selector.is_object()) {
    chosen = select_by_rule(selector);
  } else if (selector.is_list()) {
    std::vector<bool> seen(graph().routers());
    for (const Setting& vid : selector.items()) {
      chosen.push_back(router(vid));
      if (seen[chosen.back()]) vid.fail("the router " + io::in_quotes(vid.name()) + " is listed twice");
      seen[chosen.back()] = true;
    }
  } else if (selector.name() == "all" || selector.name() == "leaves") {
    chosen = all_of<RouterId>(graph().routers());
    if (selector.name() == "leaves")
      std::erase_if(chosen, [this](RouterId id) { return graph().degree(id) > 1; });
  } else {
    chosen.push_back(router(selector));
  }
  if (chosen.empty()) selector.fail(selector.dump() + " selects no router");
  return chosen;
}

std::vector<RouterId> Scope::select_by_rule(const Setting& selector) const {
  if (const auto tier = selector.find("tier")) {
    selector.allow_only({"tier"});
    if (topology->tiers.empty()) tier->fail("only a topology from the generator \"tiers\" has tiers");
    return topology->tiers[tier->count(0, topology->tiers.size() - 1)];
  }
  if (const auto pool = selector.find("of")) {
    selector.allow_only({"random", "of"});
    const std::vector<RouterId> candidates = select(*pool);
    std::vector<RouterId> chosen =
        sample_routers(candidates.size(), share_of(selector["random"], candidates.size()),
                       Random(seed, 0, Name::of(selector.place())));
    for (RouterId& router : chosen) router = candidates[router];
    return chosen;
  }
  selector.allow_only(keys_of("selector_rule"));
  if (selector.keys().size() != 1)
    selector.expected(R"(one of the keys "top_degree", "top_betweenness" and "random")");
  const std::string rule = selector.keys().front();
  const Setting amount = selector[rule];
  const RouterId routers = graph().routers();
  const std::size_t count = share_of(amount, routers);

  if (rule == "random") return sample_routers(routers, count, Random(seed, 0, Name::of(selector.place())));
  if (rule == "top_degree") return top(routers, count, [this](RouterId id) { return graph().degree(id); });
  const std::vector<double>& values = betweenness();
  return top(routers, count, [&](RouterId id) { return values[id]; });
}

const std::vector<double>& Scope::values_of(const Betweenness& found) const {
  if (found.sources < graph().routers())
    notify(fmt::format("betweenness is estimated from {} of {} sources", found.sources, graph().routers()));
  return found.values;
}

std::vector<srouter::LinkId> Scope::links_by_rule(const Setting& selector) const {
  if (!selector.is_object())
    selector.fail(R"(expected a rule such as {"random": 1}; "a" and "b" name one link)");
  selector.allow_only(keys_of("link_rule"));
  if (selector.keys().size() != 1) selector.expected(R"(one of the keys "random" and "top_betweenness")");
  const std::size_t pairs = graph().links() / 2;
  if (pairs == 0) selector.fail("the topology has no link");
  const std::size_t count = share_of(selector[selector.keys().front()], pairs);
  if (count == 0) selector.fail(selector.dump() + " selects no link");
  std::vector<std::uint32_t> chosen;
  if (selector.find("random")) {
    // One stream for all events, so that a later event can bring up the links that an earlier one took down.
    chosen = sample_routers(pairs, count, Random(seed, 0, "event links"));
  } else {
    const std::vector<double>& values = values_of(topology->link_betweenness());
    chosen = top(pairs, count, [&](std::uint32_t pair) { return values[pair]; });
  }
  std::vector<srouter::LinkId> both_ways;
  for (const std::uint32_t pair : chosen) both_ways.insert(both_ways.end(), {2 * pair, 2 * pair + 1});
  return both_ways;
}

std::vector<srouter::LinkId> Scope::links(const Setting& entry) const {
  const bool both_ways = entry.find("a") || entry.find("b");
  const bool one_way = entry.find("from") || entry.find("to");
  if (const auto rule = entry.find("link")) {
    if (both_ways || one_way) entry.fail(R"(give either "link" or the link's ends)");
    return links_by_rule(*rule);
  }
  if (both_ways && one_way) entry.fail(R"(give "a" and "b" for both directions, or "from" and "to" for one)");
  if (!both_ways && !one_way) return all_of<srouter::LinkId>(graph().links());

  const RouterId from = router(entry[both_ways ? "a" : "from"]);
  const RouterId to = router(entry[both_ways ? "b" : "to"]);
  const srouter::LinkId link = graph().link(from, to);
  if (link == srouter::kNoLink) {
    entry.fail("there is no link between " + io::in_quotes(entry[both_ways ? "a" : "from"].name()) + " and " +
               io::in_quotes(entry[both_ways ? "b" : "to"].name()));
  }
  if (one_way) return {link};
  return {link, srouter::reverse(link)};
}

ObjectId Scope::object(const std::string& name, const Setting& error_at) const {
  const srouter::Segments* segments = objects.segments();
  if (segments == nullptr) return whole_object(name, error_at);
  const std::size_t slash = name.rfind('/');
  const std::uint64_t number =
      slash == std::string::npos ? 0 : io::parse_count(name.substr(slash + 1)).value_or(0);
  if (number == 0)
    error_at.fail("objects are cut into segments, so name one of those, such as " +
                  io::in_quotes(name + "/1"));
  const ObjectId whole = whole_object(name.substr(0, slash), error_at);
  if (number > segments->count_of(whole)) error_at.fail("there is no segment " + io::in_quotes(name));
  return segments->first_of(whole) + static_cast<ObjectId>(number - 1);
}

ObjectId Scope::whole_object(const std::string& name, const Setting& error_at) const {
  const srouter::Objects& catalog = objects.whole();
  if (!catalog.has_names()) {
    const double number = io::parse_number(name).value_or(0);
    if (number >= 1 && number <= static_cast<double>(catalog.objects()) &&
        catalog.name(static_cast<ObjectId>(number) - 1) == name)
      return static_cast<ObjectId>(number) - 1;
    error_at.fail("there is no object " + io::in_quotes(name));
  }
  std::call_once(indexed_, [&] {
    for (ObjectId id = 0; id < catalog.objects(); ++id) object_ids_.emplace(catalog.name(id), id);
  });
  const auto found = object_ids_.find(name);
  if (found == object_ids_.end()) error_at.fail("there is no object " + io::in_quotes(name));
  return found->second;
}

}  // namespace litebed::jobs
