#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/job_options.hpp"
#include "cli/output_options.hpp"
#include "cli/progress_bar.hpp"
#include "cli/results_view.hpp"
#include "deploy/throwaway_run.hpp"
#include "io/system/interruption.hpp"
#include "models/predicted_runs.hpp"
#include "runner/live/job_control.hpp"
#include "runner/local_runner.hpp"

namespace litebed::cli {
namespace {

class Run final : public Command {
 public:
  std::vector<Option> options() override {
    return job_.with(output_.with(
        {{"--agents", Number{&agents_, 1, 64}, "Spread each run over a throwaway cluster of N agents", "N"},
         {"--threads", Number{&threads_, 1, 1024}, "Use N threads in all; else all cores, where they pay",
          "N"},
         {"--shard", &shard_, "Run every Nth run, from the Ith, into a folder that all N shards share",
          "I/N"},
         {"--predict", &predict_, "Also ask the models, and draw their answers beside the measured ones"}}));
  }

  Status run() override {
    if (agents_ && threads_ > 1U)
      throw InputError("--threads cannot go with --agents: each agent gives a run one thread");
    const auto shard = chosen_shard();
    const auto if_taken = shard ? runner::ResultsFolder::IfTaken::resume : output_.if_taken();
    const auto job = job_.open();
    bool has_endless_runs = false;
    job->check([&](std::size_t /*run*/, const jobs::Experiment& experiment) {
      runner::check_fits_here(experiment);
      has_endless_runs |= experiment.scenario.interactive && !experiment.forecast.length;
      if (agents_ && experiment.checkpoint)
        job->notice(
            "with --agents, checkpoints serve only if a worker dies; --resume starts an unfinished run from "
            "the beginning");
    });
    io::catch_interruptions();
    std::optional<ProgressBar> progress(std::in_place);
    RunAnnouncer announce(job->sweep().runs());
    std::optional<runner::JobControl> control;
    const auto listener = [&](const results::RunEntry& run) {
      if (run.error) control->note_failure(run.id, *run.error);
      announce(run);
      progress->count_run();
    };
    runner::ResultsFolder results(output_.folder, if_taken, *job, listener, shard);
    control.emplace(results.path(), *job, shard ? std::optional(shard->number) : std::nullopt);
    if (has_endless_runs)
      notice(fmt::format("an interactive run without a duration goes on until `litebed stop {}`",
                         results.path().string()));
    results.run_in_rounds([&](const std::vector<std::size_t>& runs) {
      if (control->is_stopped()) return;
      progress->expect(runs.size());
      const auto show = [&](const runner::SweepProgress& sweep) { progress->show(sweep); };
      agents_ ? deploy::run_on_throwaway_cluster(*job, runs, results, *control, *agents_, notice, show)
              : runner::run_locally(*job, runs, results, *control, threads_, show);
    });
    progress.reset();
    std::vector<std::size_t> unfinished_shards;
    if (shard && !io::interrupted()) unfinished_shards = results.finish_shard();
    if (predict_ && !io::interrupted() && !results.is_shard()) predict_beside(*job, results);
    results::Summary summary = results.finish();
    control.reset();
    if (!unfinished_shards.empty()) {
      const std::string text = fmt::format(
          "these are only this shard's runs. The last shard to finish writes the summary and the report; not "
          "finished yet: {}",
          fmt::join(unfinished_shards, ", "));
      summary.notices.push_back(text);
      notice(text);
    }
    const Status status = show_summary(summary, results.path(), json, /*has_report=*/!results.is_shard());
    if (!io::interrupted()) return status;
    print_message("interrupted", "the logs are kept; go on with --resume -o " + results.path().string());
    return kInterrupted;
  }

 private:
  [[nodiscard]] std::optional<runner::Shard> chosen_shard() const {
    if (!shard_) return std::nullopt;
    if (output_.folder.empty()) throw InputError("--shard needs -o, the folder that all shards share");
    if (output_.force)
      throw InputError(
          "--force cannot go with --shard, since it would delete the other shards' runs; delete the folder "
          "first");
    return runner::Shard::parse(*shard_);
  }

  /// Writes the models' predictions into a sub-folder of the results. If no model fits, that is only a
  /// warning.
  void predict_beside(jobs::Job& given, const runner::ResultsFolder& runs) const {
    const Path& measured = runs.path();
    try {
      std::optional<jobs::Job> steered;
      if (runs.has_added_steering())
        steered.emplace(measured / "job", jobs::Overrides(), [](const std::string& /*told before*/) {})
            .check();
      jobs::Job& job = steered ? *steered : given;
      models::PredictedRuns predictions(job, "", measured, false);
      RunAnnouncer announce(job.sweep().runs());
      results::MessageGroups uncovered;
      const auto listener = [&](const results::RunEntry& run) {
        run.is_done() ? announce(run) : void(uncovered.add(run.id, run.error.value_or("")));
      };
      runner::ResultsFolder results(measured / results::kPredictedFolder,
                                    runner::ResultsFolder::IfTaken::replace, job, listener);
      predictions.write_to(results);
      const results::Summary summary = results.finish();
      for (const auto& group : uncovered.groups()) notice(group.subject() + ": " + group.text);
      show_run_messages(summary);
      if (json) return;
      print("Predicted:");
      show_table(summary);
      print("Measured:");
    } catch (const InputError& reason) {
      print_message("warning", std::string("there is no prediction: ") + reason.what());
    }
  }

  JobOptions job_;
  OutputOptions output_;
  bool predict_ = false;
  std::optional<std::string> shard_;
  std::optional<std::uint64_t> agents_;
  std::optional<std::uint64_t> threads_;
};

const RegisterCommand<Run> run_command("run", kLocalGroup, "Run a job",
                                       "litebed run job.tar.gz --agents 3 -o results");

}  // namespace
}  // namespace litebed::cli
