#include <fmt/format.h>

#include "cli/connection.hpp"
#include "jobs/settings/quantities.hpp"

namespace litebed::cli {
namespace {

class Nodes final : public Command {
 public:
  Status run() override {
    const Fields nodes = connect()->ask(Fields{{"ask", "nodes"}}).at("nodes");
    Table table{{"name", "state", "", "address", "cores", "memory", "load", "partitions", ""}};
    for (const Fields& node : nodes) {
      table.push_back({node["name"], node["state"], node["leader"] ? "leader" : "",
                       fmt::format("{}:{}", node["address"].get<std::string>(), node["port"].get<int>()),
                       fmt::format("{:.3g}", node["cpu"].get<double>()),
                       jobs::to_text(Bytes{node["memory_bytes"]}),
                       node["load"].is_null() ? "" : fmt::format("{:.2f}", node["load"].get<double>()),
                       node["partitions"].dump(), node["disk_full"] ? "its disk is full" : ""});
    }
    json ? print_json(nodes) : print(table);
    return kDone;
  }
};

const Listed<Nodes> nodes_listing("nodes", kCluster, "List the cluster's hosts", "litebed nodes");

}  // namespace
}  // namespace litebed::cli
