// Reads `events`: links and routers that go down or up, or change their settings, at given times.
#include "jobs/settings/keys.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

using srouter::LinkId;

/// Translates the job's events, which have to be added in order of time, into the scenario's link and router
/// changes. Each link change holds the link's whole state, and a link is up only if both of its routers are.
class EventTranslator {
 public:
  explicit EventTranslator(const SpecContext& context)
      : context_(context),
        scenario_(context.experiment.scenario),
        graph_(*scenario_.graph),
        kind_of_(scenario_.links.kind_of),
        link_up_(graph_.links(), true),
        router_up_(graph_.routers(), true) {}

  void add(const Setting& event, Time time) {
    const std::string what = event.find("state") ? event["state"].name() : "change";
    context_.experiment.events.push_back({time, (event.find("router") ? "router " : "link ") + what});
    in_force_.resize(context_.experiment.events.size());
    event.find("router") ? add_router_event(event, time) : add_link_event(event, time);
  }

 private:
  /// Records that the latest event sets `key` of a router or link. An earlier event ends once everything that
  /// it set has been overwritten.
  void mark_set_by_latest(const std::string& key, std::uint32_t target) {
    std::vector<ScriptedEvent>& events = context_.experiment.events;
    const std::size_t latest = events.size() - 1;
    ++in_force_[latest];
    const auto [setter, is_first] = setters_[key].try_emplace(target, latest);
    if (is_first) return;
    const std::size_t earlier = std::exchange(setter->second, latest);
    if (--in_force_[earlier] == 0) events[earlier].until = events[latest].at;
  }

  void add_router_event(const Setting& event, Time time) {
    event.allow_only(keys_of("router_event"));
    enum State : std::size_t { kDown, kUp, kRestart };
    const std::size_t state = event["state"].choice({"down", "up", "restart"});
    const bool up = state != kDown;
    const std::vector<RouterId> routers = context_.scope->select(event["router"]);
    if (state == kUp && event["router"].is_object() && event["router"].find("random") &&
        std::any_of(routers.begin(), routers.end(), [this](RouterId router) { return router_up_[router]; })) {
      context_.experiment.warnings.push_back(
          event.place() +
          R"( brings up routers that are not down, since each event draws its own; "router": "all" brings up all)");
    }
    for (const RouterId router : routers) {
      router_up_[router] = up;
      mark_set_by_latest("router", router);
      scenario_.router_changes.push_back({time, router, up, state == kRestart});
      for (const LinkId link : graph_.links_from(router)) {
        record(link, time);
        record(srouter::reverse(link), time);
      }
    }
  }

  void add_link_event(const Setting& event, Time time) {
    auto patch = read_link_patch(event, "link_event", context_);
    const auto state = event.find("state");
    if (!state && patch.empty())
      event.fail(R"(this event changes nothing; give it a "state" or a link setting)");
    std::vector<std::string> keys = event.keys();
    std::erase_if(keys, [](const std::string& key) {
      return key == "at" || key == "a" || key == "b" || key == "from" || key == "to" || key == "link";
    });
    for (const LinkId link : context_.scope->links(event)) {
      if (event.find("link") && link % 2 == 0)
        context_.experiment.events.back().links.push_back(
            {graph_.vid(graph_.from(link)), graph_.vid(graph_.to(link))});
      for (const std::string& key : keys) mark_set_by_latest(key, link);
      if (state) link_up_[link] = state->choice({"down", "up"}) == 1;
      kind_of_[link] = patch.patched_kind(kind_of_[link], scenario_.links);
      check_link(scenario_.links.kinds[kind_of_[link]], link, event, *context_.scope);
      record(link, time);
    }
  }

  void record(LinkId link, Time time) {
    const bool up = link_up_[link] && router_up_[graph_.from(link)] && router_up_[graph_.to(link)];
    scenario_.link_changes.push_back({time, link, kind_of_[link], up});
  }

  const SpecContext& context_;
  srouter::Scenario& scenario_;
  const srouter::Graph& graph_;
  std::vector<std::uint32_t> kind_of_;
  std::vector<bool> link_up_;
  std::vector<bool> router_up_;
  /// For each key and each router or link, the index of the event that set it last.
  std::map<std::string, std::map<std::uint32_t, std::size_t>> setters_;
  /// For each event, how many entries of `setters_` refer to it.
  std::vector<std::size_t> in_force_;
};

}  // namespace

void read_events(const SpecContext& context) {
  const auto section = context.job.find("events");
  if (!section) return;
  std::multimap<Time, Setting> in_order;
  for (const Setting& event : section->items()) {
    if (event["at"].time() >= context.scope->duration)
      event["at"].expected("a time before the job's duration");
    in_order.emplace(event["at"].time(), event);
  }
  EventTranslator translator(context);
  for (const auto& [time, event] : in_order) translator.add(event, time);
}

}  // namespace litebed::jobs
