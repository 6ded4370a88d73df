#include "jobs/format/keys.hpp"
#include "jobs/format/sections.hpp"

namespace litebed::jobs {
namespace {

using srouter::LinkId;

/// Plays the job's events through, and writes down each link's whole state after each.
class Script {
 public:
  explicit Script(const Reading& reading)
      : reading_(reading),
        scenario_(reading.experiment.scenario),
        graph_(*scenario_.graph),
        kind_of_(scenario_.links.kind_of),
        link_up_(graph_.links(), true),
        router_up_(graph_.routers(), true) {}

  void play(const Setting& event, Time time) {
    event.find("router") ? play_router(event, time) : play_links(event, time);
  }

 private:
  static bool goes_up(const Setting& state) { return state.choice({"down", "up"}) == 1; }

  void play_router(const Setting& event, Time time) {
    event.allow_only(keys_of("router_event"));
    const bool up = goes_up(event["state"]);
    for (const RouterId router : reading_.scope->select(event["router"])) {
      router_up_[router] = up;
      scenario_.router_changes.push_back({time, router, up});
      for (const LinkId link : graph_.links_from(router)) {
        record(link, time);
        record(srouter::reverse(link), time);
      }
    }
  }

  void play_links(const Setting& event, Time time) {
    LinkPatch patch(event, "link_event", reading_);
    const auto state = event.find("state");
    if (!state && patch.empty())
      event.fail(R"(this event changes nothing; give it a "state" or a link setting)");
    for (const LinkId link : reading_.scope->links(event)) {
      if (state) link_up_[link] = goes_up(*state);
      kind_of_[link] = patch.patched_kind(kind_of_[link], scenario_.links);
      check_link(scenario_.links.kinds[kind_of_[link]], link, event, *reading_.scope);
      record(link, time);
    }
  }

  void record(LinkId link, Time time) {
    const bool up = link_up_[link] && router_up_[graph_.from(link)] && router_up_[graph_.to(link)];
    scenario_.link_changes.push_back({time, link, kind_of_[link], up});
  }

  const Reading& reading_;
  srouter::Scenario& scenario_;
  const srouter::Graph& graph_;
  std::vector<std::uint32_t> kind_of_;
  std::vector<bool> link_up_;
  std::vector<bool> router_up_;
};

}  // namespace

void read_events(const Reading& reading) {
  const auto section = reading.job.find("events");
  if (!section) return;
  std::multimap<Time, Setting> in_order;
  for (const Setting& event : section->items()) {
    if (event["at"].time() >= reading.scope->duration)
      event["at"].expected("a time before the job's duration");
    in_order.emplace(event["at"].time(), event);
  }
  Script script(reading);
  for (const auto& [time, event] : in_order) {
    script.play(event, time);
    reading.experiment.events.emplace_back(time,
                                           (event.find("router") ? "router " : "link ") +
                                               (event.find("state") ? event["state"].text() : "change"));
  }
}

}  // namespace litebed::jobs
