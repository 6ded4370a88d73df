#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/job_options.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/spec/sweep.hpp"
#include "leader/hosts/host_descriptions.hpp"
#include "leader/mapping/mapping.hpp"

namespace litebed::cli {
namespace {

Json as_json(const leader::Mapping& mapping, const srouter::Graph& graph) {
  Json routers = Json::object();
  for (RouterId router = 0; router < graph.routers(); ++router) {
    // Looking each key up first, as operator[] does, would take quadratic time.
    routers.get_ref<Json::object_t&>().emplace_back(graph.vid(router),
                                                    mapping.layout.hosts[mapping.layout.placement[router]]);
  }
  return {{"routers", std::move(routers)},
          {"cut_links", mapping.cut_links},
          {"solve_seconds", to_seconds(mapping.layout.planning)},
          {"least_cut_delay_ms",
           mapping.cut_links == 0 ? Json() : Json(to_milliseconds(mapping.least_cut_delay))},
          {"optimal", mapping.optimal},
          {"notices", mapping.layout.notices}};
}

void explain(const leader::Mapping& mapping, const jobs::Experiment& experiment,
             const std::vector<leader::Host>& hosts) {
  const results::Layout& layout = mapping.layout;
  Table table{{"host", "load", "routers", "cpu", "memory", "egress", "ingress"}};
  for (std::size_t partition = 0; partition < layout.hosts.size(); ++partition) {
    const auto host = std::find_if(hosts.begin(), hosts.end(), [&](const leader::Host& other) {
      return other.name == layout.hosts[partition];
    });
    table.push_back(
        {host->name, fmt::format("{:.2f}", host->load),
         std::to_string(std::count(layout.placement.begin(), layout.placement.end(), partition))});
    for (const leader::Resource resource : leader::kResources) {
      table.back().push_back(
          fmt::format("{} ({:.0f}%)", to_text(resource, mapping.reserved[partition][resource]),
                      100 * mapping.reserved[partition][resource] / host->capacity[resource]));
    }
  }
  print(table);
  print(fmt::format("\nThe needs are {}.", experiment.resources.any()
                                               ? "the job's `resources`, and estimates where it states none"
                                               : "estimates; the job can state them under `resources`"));
  print(fmt::format("The candidates were the {} lightest of {} hosts, which together hold the run.",
                    mapping.candidate_hosts, hosts.size()));
  print(fmt::format("{} {} were placed on {} of them in {}{}.", mapping.items,
                    experiment.map_router_by_router ? "routers" : "groups of routers", layout.hosts.size(),
                    jobs::to_text(layout.planning),
                    mapping.optimal ? "" : "; the solver stopped before it had proved that best"));
  print(fmt::format(
      "{} of {} links cross hosts{}.", mapping.cut_links, experiment.scenario.graph->links() / 2,
      mapping.cut_links == 0 ? ""
                             : "; the shortest has a delay of " + jobs::to_text(mapping.least_cut_delay)));
}

class Map final : public Command {
 public:
  std::vector<Option> options() override {
    return job_.with({{"--hosts", &hosts_,
                       R"(A JSON list of {"name", "cpu", "memory", "egress", "ingress", "load"})", "FILE"}});
  }

  Status run() override {
    if (hosts_.empty()) throw InputError("--hosts is required: the file that describes the hosts");
    const std::vector<leader::Host> hosts = leader::read_hosts(hosts_, notice);
    const auto job = job_.open();
    if (job->sweep().runs() > 1)
      notice("this is the first of the job's runs; choose another with --set or --seed");
    const auto experiment = job->prepare(0);
    leader::Mapping mapping = leader::map_routers(*experiment, hosts).value();
    if (mapping.spreading) mapping.layout.notices.push_back(describe(*mapping.spreading));
    for (const std::string& text : mapping.layout.notices) notice(text);
    json ? print(io::json_text(as_json(mapping, *experiment->scenario.graph), 2))
         : explain(mapping, *experiment, hosts);
    return kDone;
  }

 private:
  JobOptions job_;
  std::string hosts_;
};

const RegisterCommand<Map> map_command("map", kLocalGroup,
                                       "Show how a job's routers would be mapped onto hosts",
                                       "litebed map my-job --hosts hosts.json");

}  // namespace
}  // namespace litebed::cli
