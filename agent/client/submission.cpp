#include "agent/client/submission.hpp"

#include <random>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agent/protocol/job_files.hpp"
#include "io/system/digest.hpp"
#include "jobs/plugins/registry.hpp"
#include "jobs/settings/job_folder.hpp"
#include "jobs/spec/sweep.hpp"
#include "leader/mapping/mapping.hpp"
#include "results/format/json_codec.hpp"
#include "results/sweep/points.hpp"
#include "runner/earlier_runs.hpp"

namespace litebed::agent {
namespace {

std::vector<leader::Host> all_hosts(Client& client) {
  std::vector<leader::Host> hosts;
  for (const NodeStatus& node : client.ask(ListNodes{}).nodes) {
    const leader::Resources capacity{
        {node.cpu, static_cast<double>(node.memory_bytes), node.egress_bps, node.ingress_bps}};
    hosts.push_back({node.name, capacity, capacity});
  }
  return hosts;
}

leader::PythonImports python_imports_of(jobs::Job& job) {
  const auto& plugins = job.registry().python_plugins();
  if (!plugins) return "";
  std::vector<std::string> modules{"litebed"};
  modules.insert(modules.end(), plugins->imports.begin(), plugins->imports.end());
  return fmt::to_string(fmt::join(modules, " "));
}

/// Leaves out the hosts whose Python does not fit, with a notice. Throws an InputError if none fits.
void keep_hosts_with_python(Client& client, jobs::Job& job, const leader::PythonImports& imports,
                            std::vector<leader::Host>& hosts) {
  leader::PythonSurvey survey;
  while (!(survey = client.ask(SurveyPython{imports})).untried.empty())
    client.sleep(std::chrono::milliseconds(50));
  if (survey.fitting.empty())
    throw InputError("no host that is up can run the job's plugins in Python. " + survey.describe_faults());
  if (!survey.faults.empty())
    job.notice("some hosts cannot run the job's plugins in Python, and get none of its runs. " +
               survey.describe_faults());
  std::erase_if(hosts, [&](const leader::Host& host) { return survey.faults.contains(host.name); });
}

/// The client chooses the id, so that sending the job again cannot create a second one.
std::string new_job_id() {
  std::random_device entropy;
  return fmt::format("j{:05x}{:06x}", entropy() & 0xfffffU, entropy() & 0xffffffU);
}

/// The archive has no name, so it vanishes however this process ends.
io::File pack_job(const jobs::Job& job) {
  const io::TemporaryFolder staging;
  job.pack(staging.path() / leader::kArchiveFile);
  return {staging.path() / leader::kArchiveFile, io::File::Mode::read};
}

void upload(Client& client, const leader::JobRecord& record, const io::File& archive) {
  io::Digest digest;
  std::uint64_t offset = 0;
  const auto put = [&](std::string_view piece) {
    digest.add(piece);
    client.ask(UploadPiece{record.job, offset, std::string(piece)});
    offset += piece.size();
  };
  // Small pieces, since an agent drops an upload that has paused for 30 s.
  archive.for_each_block(put, kPieceSize / 4);
  const SubmitJob commit{record, offset, digest.hex()};
  while (!client.ask(commit).replicated) client.sleep(std::chrono::milliseconds(10));
}

/// Marks the runs that the results folder has as skipped, and tells the user.
void skip_earlier_runs(jobs::Job& job, const Path& results, leader::JobRecord& record) {
  if (!jobs::holds_results(results))
    throw InputError(fmt::format("--resume: {} holds no results", results.string()));
  if (job.names_unlisted_files())
    throw InputError(
        R"(--resume: the cluster would lack files that the earlier runs had; list them under "files")");
  const runner::EarlierRuns earlier(job, results);
  for (const std::string& reason : earlier.reasons()) job.notice(reason);
  for (const auto& [run, stored] : earlier.matches()) {
    if (!stored.is_done) continue;
    record.skipped.push_back(static_cast<std::uint32_t>(run));
    if (!record.repeat_until_narrow) continue;
    const results::Values values = results::values_by_column(results::read_run_result(stored.folder));
    if (const auto value = results::number_of(values.get(job.sweep().precision()->metric)))
      record.repeat_until_narrow->known[record.skipped.back()] = *value;
  }
  job.notice(fmt::format("{} has {} of the job's runs, which the cluster does not compute again",
                         results.string(), record.skipped.size()));
}

}  // namespace

std::string submit(Client& client, jobs::Job& job, const SubmitOptions& options) {
  std::vector<leader::Host> hosts = all_hosts(client);
  const std::size_t agents = hosts.size();
  const leader::PythonImports python = python_imports_of(job);
  if (!python.empty()) keep_hosts_with_python(client, job, python, hosts);
  std::optional<leader::SpreadingCost> worst;
  job.check([&](std::size_t /*run*/, const jobs::Experiment& experiment) {
    const auto cost = leader::map_routers(experiment, hosts, options.spread).value().spreading;
    if (cost && (!worst || cost->loss() > worst->loss())) worst = cost;
  });
  if (worst) job.notice(leader::describe(*worst));
  leader::JobRecord record{.job = new_job_id(),
                           .name = job.name(),
                           .submitted = to_seconds(std::chrono::system_clock::now().time_since_epoch()),
                           .runs = static_cast<std::uint32_t>(job.sweep().runs()),
                           .skipped = options.skipped.value_or(std::vector<std::uint32_t>()),
                           .spread = options.spread,
                           .stage = leader::JobRecord::Stage::submitted,
                           .python = python};
  if (const auto& precision = job.sweep().precision(); precision && !options.skipped) {
    record.repeat_until_narrow = {precision->within, static_cast<std::uint32_t>(precision->least),
                                  static_cast<std::uint32_t>(job.sweep().repeats())};
  }
  if (options.earlier_results) skip_earlier_runs(job, *options.earlier_results, record);
  // The packed job has only the effective values, so warnings about overridden ones must travel with it.
  record.notices = job.notices();
  record.notices.insert(record.notices.end(), job.warnings().begin(), job.warnings().end());
  const io::File archive = pack_job(job);
  for (std::size_t tries = 1;; ++tries) {
    const std::size_t connections = client.connections();
    try {
      upload(client, record, archive);
      return record.job;
    } catch (const RequestFailed& failure) {
      // If the client changed agents during the upload, the new one missed its start and is not excluded.
      if (tries > agents + 2 || (client.connections() == connections && !client.exclude_agent())) {
        throw RequestFailed(std::string("the job was not taken: ") + failure.what());
      }
    }
  }
}

}  // namespace litebed::agent
