#include "agent/worker/instance_process.hpp"

#include <fmt/format.h>

#include "io/system/archive.hpp"

namespace litebed::agent {
namespace {

using InstanceState = leader::InstanceReport::State;

bool has_output(const InstanceResult& result) {
  return result.state == InstanceState::finished || result.state == InstanceState::moved;
}

}  // namespace

InstanceProcess::InstanceProcess(const jobs::Experiment& experiment, const StartInstance& request,
                                 InstanceContext context)
    : id_(request.instance),
      context_(std::move(context)),
      program_folder_(experiment.program_folder),
      task_(
          [&](Channel& worker) {
            return InstanceEnded{id_, pack_files(run_instance(experiment, request, context_, worker))};
          },
          context_.log) {}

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
  if (!task_.poll(on_event)) return std::nullopt;
  if (returned_ || outcome_) return returned_ ? returned_ : outcome_;
  if (task_.was_killed()) {
    outcome_ = {stopped_ ? InstanceState::stopped : InstanceState::lost,
                fmt::format("on {}: {}", context_.settings.self.name, task_.cause())};
  } else {
    outcome_ = {InstanceState::failed, task_.cause()};
  }
  task_ = ForkedTask(
      [this](Channel& /*worker*/) {
        return InstanceEnded{id_, pack_files(*outcome_)};
      },
      "/dev/null");
  return std::nullopt;
}

InstanceResult InstanceProcess::pack_files(InstanceResult result) const {
  std::fflush(nullptr);  // what plugins have printed goes to the log
  result.files.push_back(sync_and_digest(context_.log));
  if (has_output(result) && !std::filesystem::is_empty(context_.run_folder)) {
    io::pack_archive(context_.run_folder, context_.output);
    result.files.push_back(sync_and_digest(context_.output));
  }
  return result;
}

}  // namespace litebed::agent
