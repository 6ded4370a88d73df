#include "results/metrics/similarity.hpp"

#include <nlohmann/json.hpp>

#include "cli/results_view.hpp"
#include "cli/terminal.hpp"

namespace litebed::cli {
namespace {

class CompareContents final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"RUN", &first_, "A run's folder, of a job with the handler contents"},
            {"OTHER", &second_, "Another"}};
  }

  Status run() override {
    const auto [of_caches, of_network] =
        results::similarity(results::read_contents(first_), results::read_contents(second_));
    const Json found = {{"cache_similarity", io::or_null(of_caches)},
                        {"network_similarity", io::or_null(of_network)}};
    json ? print(io::json_text(found)) : show_rows(Json::array({found}), "");
    return kDone;
  }

 private:
  std::string first_;
  std::string second_;
};

const RegisterCommand<CompareContents> similarity_command(
    "similarity", kLocalGroup, "Compare what the caches of two runs held at their end",
    "litebed similarity results/runs/001 results/runs/002");

}  // namespace
}  // namespace litebed::cli
