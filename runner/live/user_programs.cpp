#include "runner/live/user_programs.hpp"

#include "io/text/strings.hpp"
#include "jobs/spec/scope.hpp"
#include "runner/live/gateway.hpp"
#include "runner/live/program_session.hpp"
#include "srouter/partition/partition.hpp"

namespace litebed::runner {
namespace {

using namespace std::chrono_literals;

/// Unless the router is in another partition.
void call_gateway(const LivePartition& live, RouterId router,
                  const std::function<void(Gateway&, Router&)>& call) {
  live.partition.call_application(
      router, live.partition.scenario().applications.size() - 1,
      [&](Application& application, Router& own) { call(static_cast<Gateway&>(application), own); });
}

/// Where the job's own programs work, if this host has any.
exec::WorkingFolder working_folder_of(const jobs::Scope& scope) {
  return {scope.job_folder,
          std::filesystem::is_empty(scope.program_folder) ? scope.job_folder : scope.program_folder};
}

}  // namespace

void add_gateways(jobs::Experiment& experiment) {
  srouter::Scenario& scenario = experiment.scenario;
  if (!scenario.interactive || !experiment.scope->in_real_time) return;
  std::vector<RouterId> all(scenario.graph->routers());
  std::iota(all.begin(), all.end(), 0);
  // With this factory's name, it exchanges packets with the job's own programs.
  scenario.applications.push_back({.name = "litebed exec",
                                   .factory = {"exec", [] { return std::make_unique<Gateway>(); }},
                                   .routers = std::move(all),
                                   .is_gateway = true});
}

UserPrograms::UserPrograms(const jobs::Experiment& experiment, PartitionTasks& tasks)
    : experiment_(experiment), tasks_(tasks) {}

UserPrograms::~UserPrograms() = default;

void UserPrograms::start(const StartProgram& request, const Answer& answer) {
  if (!experiment_.scenario.interactive)
    throw InputError(R"(only the routers of a job with "interactive": true take programs)");
  if (!experiment_.scope->in_real_time)
    throw InputError("real programs need the real clock, with a time_scale of 1");
  const RouterId router = experiment_.topology->find(request.router);
  if (router == kNoRouter) throw InputError("there is no router " + io::in_quotes(request.router));
  const auto [session, is_new] =
      sessions_.try_emplace(request.session, Session{router, srouter::local_time()});
  if (is_new) return attach(request, router, nullptr, answer);
  session->second.program ? answer(ProgramState{}) : answer(Starting{});
}

void UserPrograms::attach(const StartProgram& request, RouterId router,
                          const std::shared_ptr<exec::EndHost>& offered, const Answer& answer) {
  // Only the partition that has the router writes to it.
  const auto found = std::make_shared<std::optional<std::shared_ptr<exec::EndHost>>>();
  const auto ask_gateway = [found, router, offered](std::size_t /*slot*/, const LivePartition& live) {
    call_gateway(live, router, [&](Gateway& gateway, Router& own) { *found = gateway.attach(own, offered); });
    return true;
  };
  tasks_.post(ask_gateway, [this, found, request, router, answer] {
    if (*found && **found) hosts_[router] = **found;
    if (!*found || !sessions_.contains(request.session)) {
      end(request.session);
      return answer(NoAnswer{});
    }
    try {
      if (!**found) {
        return attach(request, router,
                      std::make_shared<exec::EndHost>(srouter::NetworkView(experiment_.scenario), router),
                      answer);
      }
      sessions_[request.session].program =
          std::make_shared<ProgramSession>(***found, working_folder_of(*experiment_.scope), request);
      answer(ProgramState{});
    } catch (const std::exception& error) {
      end(request.session);
      answer(refusal_for(error));
    }
  });
}

LiveReply UserPrograms::exchange(const PumpProgram& request) {
  const auto session = sessions_.find(request.session);
  if (session == sessions_.end() || !session->second.program)
    return Refusal{"the program was killed, since this command had been out of touch with it for too long",
                   false};
  session->second.last_heard = srouter::local_time();
  return session->second.program->exchange(request);
}

Time UserPrograms::maintain(std::vector<int>& descriptors) {
  if (sessions_.empty() && hosts_.empty()) return kNever;
  const Time now = srouter::local_time();
  std::erase_if(sessions_,
                [now](const auto& entry) { return now - entry.second.last_heard > kProgramLease; });
  Time patience = 1s;
  for (auto& [id, session] : sessions_) {
    if (!session.program) continue;
    session.program->pump();
    session.program->list_descriptors(descriptors);
    if (session.program->has_unread_input()) patience = 2ms;
  }
  if (now >= next_detach_ && tasks_.backlog() == 0) {
    next_detach_ = now + 1s;
    detach_unused_hosts();
  }
  return patience;
}

void UserPrograms::detach_unused_hosts() {
  for (const auto& entry : hosts_) {
    const RouterId router = entry.first;
    if (std::ranges::any_of(sessions_,
                            [router](const auto& session) { return session.second.router == router; }))
      continue;
    const auto is_done = std::make_shared<bool>();
    const auto ask_gateway = [is_done, router](std::size_t /*slot*/, const LivePartition& live) {
      call_gateway(live, router,
                   [&](Gateway& gateway, Router& own) { *is_done = gateway.detach_if_quiet(own); });
      return true;
    };
    tasks_.post(ask_gateway, [this, is_done, router] {
      if (*is_done) hosts_.erase(router);
    });
  }
}

}  // namespace litebed::runner
