#include <fmt/format.h>

#include "cli/connection.hpp"
#include "jobs/settings/quantities.hpp"

namespace litebed::cli {
namespace {

class Nodes final : public Command {
 public:
  Status run() override {
    const auto nodes = connect()->ask(agent::ListNodes{}).nodes;
    warn_of_unlisted_jobs(nodes);
    Table table{{"name", "state", "", "address", "cores", "memory", "load", "partitions", ""}};
    for (const agent::NodeStatus& node : nodes) {
      table.push_back({node.name, name_of(node.state), node.leader ? "leader" : "",
                       fmt::format("{}:{}", node.address, node.port), fmt::format("{:.3g}", node.cpu),
                       jobs::to_text(Bytes{node.memory_bytes}),
                       node.load ? fmt::format("{:.2f}", *node.load) : "", std::to_string(node.partitions),
                       !node.fault.empty() ? "is set aside: " + node.fault
                       : node.disk_full    ? "its disk is full"
                                           : ""});
    }
    json ? print(agent::status_json(nodes)) : print(table);
    return kDone;
  }
};

const RegisterCommand<Nodes> nodes_command("nodes", kClusterGroup, "List the cluster's hosts",
                                           "litebed nodes");

}  // namespace
}  // namespace litebed::cli
