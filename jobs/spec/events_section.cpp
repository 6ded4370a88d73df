// Reads `events`: links and routers that go down or up, or change their settings, at given times.
#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"
#include "jobs/settings/keys.hpp"
#include "jobs/spec/script.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

using srouter::LinkId;

bool is_steered(const Setting& event) { return event.find("steered") && event["steered"].boolean(); }

/// Translates the job's events, which have to be added in order of time, into a Script. Each link change
/// holds the link's whole state, and a link is up only if both of its routers are.
class EventTranslator {
 public:
  /// The first link changes get the kinds of those that are `kept`.
  EventTranslator(const SpecContext& context, std::span<const srouter::LinkChange> kept, Script& script)
      : context_(context),
        kept_(kept),
        script_(script),
        graph_(*context.experiment.scenario.graph),
        kind_of_(script.links.kind_of),
        link_up_(graph_.links(), true),
        router_up_(graph_.routers(), true) {}

  void add(const Setting& event, Time time) {
    const std::string what = event.find("state") ? event["state"].name() : "change";
    Json change = event.json();
    for (const char* key : {"at", "steered"}) change.erase(key);
    script_.events.push_back({.at = time,
                              .what = (event.find("router") ? "router " : "link ") + what,
                              .words = words_of(change),
                              .is_steered = is_steered(event)});
    unannounced_ = static_cast<std::uint32_t>(script_.events.size() - 1);
    in_force_.resize(script_.events.size());
    event.find("router") ? add_router_event(event, time) : add_link_event(event, time);
  }

 private:
  /// Records that the latest event sets `key` of a router or link. An earlier event ends once everything that
  /// it set has been overwritten.
  void mark_set_by_latest(const std::string& key, std::uint32_t target) {
    std::vector<ScriptedEvent>& events = script_.events;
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
      script_.warnings.push_back(
          event.place() +
          R"( brings up routers that are not down, since each event draws its own; "router": "all" brings up all)");
    }
    for (const RouterId router : routers) {
      router_up_[router] = up;
      mark_set_by_latest("router", router);
      script_.router_changes.push_back({time, router, up, state == kRestart, take_announcement()});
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
      return io::is_among(key, {"at", "steered", "a", "b", "from", "to", "link"});
    });
    for (const LinkId link : context_.scope->links(event)) {
      if (event.find("link") && link % 2 == 0)
        script_.events.back().links.push_back({graph_.vid(graph_.from(link)), graph_.vid(graph_.to(link))});
      for (const std::string& key : keys) mark_set_by_latest(key, link);
      if (state) link_up_[link] = state->choice({"down", "up"}) == 1;
      const std::size_t change = script_.link_changes.size();
      kind_of_[link] =
          change < kept_.size() ? kept_[change].kind : patch.patched_kind(kind_of_[link], script_.links);
      check_link(script_.links.kinds[kind_of_[link]], link, event, *context_.scope);
      record(link, time);
    }
  }

  std::uint32_t take_announcement() { return std::exchange(unannounced_, srouter::kSameEvent); }

  void record(LinkId link, Time time) {
    const bool up = link_up_[link] && router_up_[graph_.from(link)] && router_up_[graph_.to(link)];
    script_.link_changes.push_back({time, link, kind_of_[link], up, take_announcement()});
  }

  const SpecContext& context_;
  std::span<const srouter::LinkChange> kept_;
  Script& script_;
  const srouter::Graph& graph_;
  std::vector<std::uint32_t> kind_of_;
  std::vector<bool> link_up_;
  std::vector<bool> router_up_;
  /// For each key and each router or link, the index of the event that set it last.
  std::map<std::string, std::map<std::uint32_t, std::size_t>> setters_;
  /// For each event, how many entries of `setters_` refer to it.
  std::vector<std::size_t> in_force_;
  /// The latest event, until it has caused a change.
  std::uint32_t unannounced_ = srouter::kSameEvent;
};

Script read_script(const SpecContext& context, Time from, bool with_steered) {
  const Experiment& experiment = context.experiment;
  std::multimap<Time, Setting> in_order;
  for (const Setting& event : context.job["events"].items()) {
    if (event["at"].time() >= context.scope->duration)
      event["at"].expected("a time before the job's duration");
    if (with_steered || !is_steered(event)) in_order.emplace(event["at"].time(), event);
  }
  Script script{experiment.scenario.links};
  std::ranges::copy_if(experiment.events, std::back_inserter(script.events),
                       [](const ScriptedEvent& event) { return event.words.empty(); });
  const std::vector<srouter::LinkChange>& changes = experiment.scenario.link_changes;
  EventTranslator translator(
      context, {changes.begin(), std::ranges::lower_bound(changes, from, {}, &srouter::LinkChange::time)},
      script);
  for (const auto& [time, event] : in_order) translator.add(event, time);
  return script;
}

}  // namespace

void Script::move_into(Experiment& experiment) && {
  experiment.scenario.links.kinds = std::move(links.kinds);
  experiment.scenario.link_changes = std::move(link_changes);
  experiment.scenario.router_changes = std::move(router_changes);
  experiment.events = std::move(events);
  for (const std::string& text : warnings) experiment.warn_once(text);
}

Script reread_script(const Setting& job, InputCache& inputs, Experiment& experiment, Time from) {
  std::map<std::string, std::string> plugins;
  // It is taken back, since the partitions make parts too when they go on.
  auto& listener = experiment.scope->on_plugin_used;
  listener = [&](const std::string& part, const std::string& plugin) { plugins[part] = plugin; };
  try {
    Script script = read_script({job, inputs, experiment.scope, experiment}, from, true);
    listener = nullptr;
    script.plugins = std::move(plugins);
    return script;
  } catch (...) {
    listener = nullptr;
    throw;
  }
}

void read_events(const SpecContext& context) {
  if (context.job.find("events")) read_script(context, Time::zero(), false).move_into(context.experiment);
}

void read_steered_events(const SpecContext& context) {
  if (context.job.find("events") && std::ranges::any_of(context.job["events"].items(), is_steered))
    read_script(context, Time::zero(), true).move_into(context.experiment);
}

}  // namespace litebed::jobs
