#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "jobs/text/json.hpp"
#include "jobs/topology/survey.hpp"

namespace litebed::cli {
namespace {

class Topo final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"FILE", &file_, "A topology file, or a job"},
            {"--routes", &routes_,
             "Write its routes as the CSV file that `\"use\": \"stc\"` reads; a job's follow its `routing`",
             "FILE"}};
  }

  Status run() override {
    const jobs::Census census = jobs::survey_topology(file_, routes_, notice);
    if (json) {
      print(jobs::to_text({{"routers", census.routers},
                           {"links", census.links},
                           {"components", census.components},
                           {"largest_component", census.largest_component}},
                          2));
    } else {
      print(Table{{"routers", "links", "components", "largest component"},
                  {std::to_string(census.routers), std::to_string(census.links),
                   std::to_string(census.components), std::to_string(census.largest_component)}});
    }
    return kDone;
  }

 private:
  std::string file_;
  std::optional<std::string> routes_;
};

const Listed<Topo> topo_listing("topo", kHere, "Describe a topology, or write its routing tables",
                          "litebed topo 1239.weights.intra --routes routes.csv");

}  // namespace
}  // namespace litebed::cli
