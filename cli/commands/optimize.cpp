#include "cli/job_options.hpp"
#include "cli/results_view.hpp"
#include "models/optimize/goals.hpp"

namespace litebed::cli {
namespace {

class Optimize final : public Command {
 public:
  std::vector<Option> options() override {
    std::vector<Option> all = job_.with(
        {{"-o,--output", &folder_, "Where the new job goes (optimized)", "DIR"},
         {"--copies", &goal_options_["copies"],
          "For placement, the most copies of an object; a list tries each", "K[,K...]"},
         {"--radius", &goal_options_["radius"],
          "For placement, dynamic and nash, how many links a search reaches", "R[,R...]"},
         {"--origin-cost", &goal_options_["origin-cost"],
          "For placement and dynamic, the links from an origin's router to the origin", "N"},
         {"--method", &goal_options_["method"], "For counters, what is taken as given (joint)",
          "joint|large|zero|small|search"},
         {"--budget", &goal_options_["budget"],
          "For counters, the mean number of objects in a cache; else as in the job", "B"},
         {"--window", &goal_options_["window"],
          "For manifest, how long an object is remembered; else the best", "TIME"},
         {"--time-limit", &goal_options_["time-limit"], "For each program that is solved (30s)", "TIME"}});
    all.insert(all.begin(), {"GOAL", &goal_, "What to optimize",
                             "placement|dynamic|nash|counters|bow|manifest|worst-trace"});
    return all;
  }

  Status run() override {
    Json goal_options = Json::object();
    for (const auto& [name, text] : goal_options_) {
      if (text)
        goal_options[name] =
            io::json_or_text(text->find(',') == std::string::npos ? *text : "[" + *text + "]");
    }
    const Json findings = models::optimize(goal_, *job_.open(), models::GoalOptions(goal_options), folder_);
    if (json) {
      print(io::json_text({{"goal", goal_}, {"job", folder_}, {"findings", findings}}, 2));
    } else {
      show_rows(findings, "optimum.json");
      print("The job is in " + folder_);
    }
    return kDone;
  }

 private:
  JobOptions job_;
  std::string goal_;
  std::string folder_ = "optimized";
  std::map<std::string, std::optional<std::string>> goal_options_;
};

const RegisterCommand<Optimize> optimize_command(
    "optimize", kLocalGroup, "Write a job with the best placement or parameters",
    "litebed optimize placement my-job --copies 1,2,4 --radius 0,1,2 -o best");

}  // namespace
}  // namespace litebed::cli
