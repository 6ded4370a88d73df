#include <nlohmann/json.hpp>

#include "cli/connection.hpp"

namespace litebed::cli {
namespace {

template <bool Draining>
class Drain final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"HOST", &host_, "Its name, as `litebed nodes` lists it"}};
  }

  Status run() override {
    const auto client = connect();
    client->ask(agent::DrainHost{host_, Draining});
    const auto nodes = client->ask(agent::ListNodes{}).nodes;
    if (std::none_of(nodes.begin(), nodes.end(),
                     [](const agent::NodeStatus& node) { return node.state == agent::NodeState::up; })) {
      print_message("warning", "no other host is up, so routers stay where they are and new runs wait");
    }
    json
        ? print_json({{"draining", Draining}, {"name", host_}})
        : print(
              host_ +
              (Draining
                   ? " takes no new work, and its routers move away; `litebed nodes` shows what it still has."
                   : " takes work again."));
    return kDone;
  }

 private:
  std::string host_;
};

const RegisterCommand<Drain<true>> drain("drain", kClusterGroup,
                                         "Move a host's routers and files elsewhere, and give it no new ones",
                                         "litebed drain node03");
const RegisterCommand<Drain<false>> undrain("undrain", kClusterGroup, "Let a drained host take work again",
                                            "litebed undrain node03");

}  // namespace
}  // namespace litebed::cli
