#include "agent/worker/instance_process.hpp"

#include <fmt/format.h>

#include "io/system/archive.hpp"

namespace litebed::agent {
namespace {

using InstanceState = leader::InstanceReport::State;

/// Returns the log if it is a few lines of ASCII, and else nothing. Its file then goes to the scratch folder,
/// since deleting files one by one slows down the making of new ones.
std::string take_if_short(const Path& log, const Path& scratch) {
  constexpr std::size_t kLongest = 256;
  std::string text = std::filesystem::file_size(log) <= kLongest ? io::read_file(log) : "";
  if (std::any_of(text.begin(), text.end(), [](unsigned char letter) { return letter > '~'; })) return "";
  if (!text.empty()) std::filesystem::rename(log, scratch / log.filename());
  return text;
}

bool has_output(const InstanceResult& result) {
  return result.state == InstanceState::finished || result.state == InstanceState::moved;
}

InstanceResult pack_files(InstanceResult result, const InstanceContext& context,
                          const io::MemoryFiles& tables) {
  std::fflush(nullptr);  // what plugins have printed goes to the log
  if (result.state == InstanceState::finished)
    result.log = take_if_short(context.log, context.run_folder.parent_path());
  if (result.log.empty()) result.files.push_back(sync_and_digest(context.log));
  if (has_output(result) && !(tables.paths().empty() && !std::filesystem::exists(context.run_folder))) {
    io::pack_archive(context.run_folder, context.output, tables.paths());
    result.files.push_back(sync_and_digest(context.output));
  }
  return result;
}

InstanceEnded run_and_pack(const InstanceProcess::Prepared& run, const StartInstance& request,
                           ForkedTask::Ends& ends) {
  io::MemoryFiles tables;
  runner::LiveRun live(run.job, request.run.run, *run.experiment, ends.live, run.context.settings.self.name,
                       run.context.log);
  const InstanceResult result = run_instance(live, request, run.context, ends.worker, tables);
  return {request.instance, pack_files(result, run.context, tables)};
}

/// In a fork: runs what the worker sends, until it is killed.
WorkerEvent serve_runs(const InstanceProcess::Prepared& first, const StartInstance& first_request,
                       const InstanceProcess::Prepare& prepare, ForkedTask::Ends& ends) {
  Channel& worker = ends.worker;
  worker.send(run_and_pack(first, first_request, ends));
  while (!worker.closed()) {
    worker.drain();
    const auto request = worker.receive<WorkerRequest>();
    if (!request) io::await_input(std::array{worker.descriptor()}, kNever);
    if (const auto* start = request ? std::get_if<StartInstance>(&*request) : nullptr)
      worker.send(run_and_pack(prepare(*start), *start, ends));
  }
  throw std::runtime_error("the worker has ended");
}

}  // namespace

InstanceProcess::InstanceProcess(const Prepared& run, const StartInstance& request, const Prepare& prepare)
    : id_(request.instance),
      context_(run.context),
      program_folder_(run.experiment->program_folder),
      task_([&](ForkedTask::Ends& ends) { return serve_runs(run, request, prepare, ends); }, context_.log) {}

InstanceProcess::InstanceProcess(const Prepared& run, const StartInstance& request, ForkedTask fork)
    : id_(request.instance), context_(run.context), task_(std::move(fork)) {
  task_.channel().send(request);
}

void InstanceProcess::update_peers(const UpdatePeers& update) {
  if (!outcome_) task_.channel().send(update);
}

void InstanceProcess::stop() {
  if (outcome_) return;
  stopped_ = true;
  task_.kill();
}

std::optional<InstanceResult> InstanceProcess::poll(Channel& agent) {
  const auto on_event = [&](WorkerEvent event) {
    if (auto* ended = std::get_if<InstanceEnded>(&event)) {
      returned_ = std::move(ended->result);
    } else {
      agent.send(event);
    }
  };
  fork_has_ended_ = task_.poll(on_event);
  returned_ || fork_has_ended_ ? link().give_up() : link().poll();
  if (returned_ || !fork_has_ended_) return returned_;
  if (outcome_) return outcome_;
  if (task_.was_killed()) {
    outcome_ = {stopped_ ? InstanceState::stopped : InstanceState::lost,
                fmt::format("on {}: {}", context_.settings.self.name,
                            stopped_ ? "the agent stopped it" : task_.cause())};
  } else {
    outcome_ = {InstanceState::failed, task_.cause()};
  }
  task_ = ForkedTask(
      [this](ForkedTask::Ends& /*ends*/) {
        return InstanceEnded{id_, pack_files(*outcome_, context_, {})};
      },
      "/dev/null");
  return std::nullopt;
}

std::optional<ForkedTask> InstanceProcess::take_fork() {
  // A request that the run has not read must not reach the next one.
  if (fork_has_ended_ || stopped_ || outcome_ || link().was_asked() ||
      returned_->state != InstanceState::finished)
    return std::nullopt;
  return std::move(task_);
}

}  // namespace litebed::agent
