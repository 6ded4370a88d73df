#pragma once

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "io/text/strings.hpp"
#include "jobs/job.hpp"

namespace litebed::cli {

/// The options of the commands that take a job: its path, and what the command line overrides in it.
class JobOptions {
 public:
  /// Returns these options, followed by `others`.
  std::vector<Option> with(std::vector<Option> others) {
    others.insert(others.begin(),
                  {{"JOB", &path_,
                    "A folder with a job.json, an archive of one, a lone JSON file, or - for standard input"},
                   {"--clock", &clock_, "Use this clock instead of the job's", "real|virtual"},
                   {"--seed", Number{&seed_, 0, INT64_MAX}, "Use this seed instead of the job's", "N"},
                   {"--set", &variables_, "Give a sweep's variable one value", "VAR=VALUE"},
                   {"--file", &files_, "Read this file where the job names NAME", "NAME=PATH"},
                   {"--plugins", &plugins_, "Add this folder's plugins to the job's", "DIR"}});
    return others;
  }

  /// Opens the job with the overrides applied, and prints its warnings.
  [[nodiscard]] std::unique_ptr<jobs::Job> open() const {
    jobs::Overrides overrides{std::nullopt, seed_, variables_, files_, plugins_};
    if (clock_) {
      if (clock_ != "real" && clock_ != "virtual")
        throw InputError("--clock expects real or virtual, but got " + io::in_quotes(*clock_));
      overrides.clock = clock_ == "real" ? jobs::Clock::real : jobs::Clock::virtual_time;
    }
    auto job = std::make_unique<jobs::Job>(path_, overrides, notice);
    for (const std::string& text : job->warnings()) print_message("warning", text);
    return job;
  }

 private:
  std::string path_;
  std::optional<std::string> clock_;
  std::optional<std::uint64_t> seed_;
  std::vector<std::string> variables_;
  std::vector<std::string> files_;
  std::optional<std::string> plugins_;
};

}  // namespace litebed::cli
