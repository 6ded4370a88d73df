#include <nlohmann/json.hpp>

#include "cli/job_options.hpp"
#include "cli/results_view.hpp"
#include "deploy/throwaway_run.hpp"
#include "jobs/run/local_runner.hpp"
#include "jobs/system/interruption.hpp"

namespace litebed::cli {
namespace {

class Run final : public Command {
 public:
  std::vector<Option> options() override {
    return job_.with(output_.with(
        {{"--agents", Number{&agents_, 1, 64}, "Spread each run over a throwaway cluster of N agents", "N"},
         {"--threads", Number{&threads_, 1, 1024}, "Use N threads in all; else all cores, where they pay",
          "N"}}));
  }

  Status run() override {
    if (agents_ && threads_ > 1U)
      throw jobs::InputError("--threads cannot go with --agents: each agent gives a run one thread");
    const auto if_taken = output_.if_taken();
    const auto job = job_.open();
    job->check(
        [](std::size_t /*run*/, const jobs::Experiment& experiment) { jobs::check_fits_here(experiment); });
    jobs::catch_interruptions();
    jobs::ResultsFolder results(
        output_.folder, if_taken, *job, [&](const jobs::Path& copy) { job->save_to(copy); }, announce_run);
    agents_ ? deploy::run_on_throwaway_cluster(*job, results, *agents_, notice)
            : jobs::run_locally(*job, results, threads_);
    const Status status = show_summary(results.finish(), results.path(), json);
    if (!jobs::interrupted()) return status;
    tell("interrupted", "the logs are kept; go on with --resume -o " + results.path().string());
    return kInterrupted;
  }

 private:
  JobOptions job_;
  OutputOptions output_;
  std::optional<std::uint64_t> agents_;
  std::optional<std::uint64_t> threads_;
};

const Listed<Run> run_listing("run", kHere, "Run a job", "litebed run job.tar.gz --agents 3 -o results");

}  // namespace
}  // namespace litebed::cli
