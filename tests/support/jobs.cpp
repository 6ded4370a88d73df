#include "support/jobs.hpp"

#include <sstream>

#include "io/system/machine.hpp"
#include "jobs/settings/job_folder.hpp"
#include "results/format/file_names.hpp"
#include "runner/threaded_run.hpp"

namespace litebed::test {

Json patched(Json base, std::string_view patch) {
  base.merge_patch(Json::parse(patch));
  return base;
}

Json line_job(int routers, std::string_view patch) {
  return patched({{"clock", "virtual"}, {"topology", {{"generate", "line"}, {"routers", routers}}}}, patch);
}

Json torus_job(std::string_view patch) {
  return patched(Json::parse(R"({
    "clock": "virtual", "topology": {"generate": "torus", "width": 4, "height": 4},
    "links": {"delay": "5ms", "loss": "0.2%", "bandwidth": "100Mbps"}, "routing": {"multipath": true},
    "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 10, "policy": "random"},
                                            {"use": "breadcrumbs", "timeout": "1s"}]}],
    "content": {"objects": 200, "popularity": {"zipf": 0.8}, "origins": {"random": 3}},
    "requests": {"rate": 50, "warmup": 100, "count": 1000, "timeout": "300ms"}})"),
                 patch);
}

void write_job(const Path& folder, const Json& job, const Files& files) {
  Files all = files;
  all.emplace("job.json", job.dump(1));
  for (const auto& [name, text] : all) {
    std::filesystem::create_directories((folder / name).parent_path());
    io::write_file(folder / name, text);
  }
}

LoadedJob::LoadedJob(const Json& job, const Files& files, const jobs::Overrides& overrides) {
  write_job(folder_.path(), job, files);
  job_.emplace(folder_.path(), overrides, [](const std::string& /*kept by the job*/) {});
}

Rows parse_csv(const std::string& text) {
  std::istringstream lines(text);
  std::vector<std::string> header;
  Rows rows;
  for (std::string line; std::getline(lines, line);) {
    std::vector<std::string> cells;
    std::istringstream parts(line + ",");
    for (std::string cell; std::getline(parts, cell, ',');) cells.push_back(cell);
    if (header.empty()) {
      header = cells;
      continue;
    }
    rows.emplace_back();
    for (std::size_t column = 0; column < header.size(); ++column)
      rows.back()[header[column]] = cells.at(column);
  }
  return rows;
}

double total_in(const Rows& rows, const char* column) {
  double sum = 0;
  for (const auto& row : rows) sum += std::stod(row.at(column));
  return sum;
}

Result read_result(const Path& run_folder) {
  Result result;
  for (const Path& file : jobs::visible_files(run_folder))
    result.files[file] = io::read_file(run_folder / file);
  result.run = Json::parse(result.files.at(results::kRunFile));
  return result;
}

Result results_of(const jobs::Experiment& experiment, const results::Layout& layout,
                  const std::function<results::FinishedRun(const Path&)>& play) {
  const io::TemporaryFolder folder;
  const results::FinishedRun finished = play(folder.path());  // which may change the layout
  results::write_run_files(folder.path(), experiment, layout, finished);
  return read_result(folder.path());
}

Result run(const Json& job, const Files& files, srouter::Placement placement) {
  LoadedJob loaded(job, files);
  const auto experiment = loaded->prepare(0);
  placement.resize(experiment->scenario.graph->routers());
  const std::size_t partitions = *std::max_element(placement.begin(), placement.end()) + 1U;
  const results::Layout layout{placement, std::vector<std::string>(partitions, "here")};
  return results_of(*experiment, layout, [&](const Path& folder) {
    runner::Recorder recorder(*experiment, folder, runner::log_path(folder, "here"));
    return runner::run_on_threads(*experiment, layout, recorder);
  });
}

std::string thrown_by(const std::function<void()>& action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  ADD_FAILURE() << "nothing was thrown";
  return "";
}

std::string refusal(const Json& job, const Files& files) {
  try {
    LoadedJob(job, files)->check();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(the job was accepted)";
}

std::optional<Path> data_file(const std::string& name) {
  const Path folder = io::environment("LITEBED_DATA");
  return !folder.empty() && std::filesystem::exists(folder / name) ? std::optional(folder / name)
                                                                   : std::nullopt;
}

}  // namespace litebed::test
