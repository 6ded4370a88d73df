#include "cli/job_options.hpp"
#include "cli/output_options.hpp"
#include "cli/results_view.hpp"
#include "models/predicted_runs.hpp"

namespace litebed::cli {
namespace {

class Predict final : public Command {
 public:
  std::vector<Option> options() override {
    return job_.with(
        output_.with({{"--model", &model_, "Use this model; else the one that fits best",
                       "a-net|dan-towsley|markov|static|random-walk|calculus"},
                      {"--against", &measured_,
                       "Split a-NET's error into its causes, by these results of the same job", "DIR"}},
                     false));
  }

  Status run() override {
    const auto if_taken = output_.if_taken();
    const auto job = job_.open();
    job->check();
    if (!measured_.empty()) runner::expect_results_of(*job, measured_);
    if (std::error_code absent; std::filesystem::equivalent(measured_, output_.folder, absent))
      throw InputError("-o would replace the results that --against reads; name another folder");
    models::PredictedRuns predictions(*job, model_, measured_, true);
    runner::ResultsFolder results(output_.folder, if_taken, *job, RunAnnouncer(job->sweep().runs()));
    predictions.write_to(results);
    return show_summary(results.finish(), results.path(), json);
  }

 private:
  JobOptions job_;
  OutputOptions output_;
  std::string model_;
  std::string measured_;
};

const RegisterCommand<Predict> predict_command("predict", kLocalGroup,
                                               "Ask an analytical model instead of running the job",
                                               "litebed predict my-job --model a-net");

}  // namespace
}  // namespace litebed::cli
