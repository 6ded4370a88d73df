#pragma once

#include "runner/live/live_messages.hpp"
#include "runner/live/partition_tasks.hpp"

namespace litebed::exec {
class EndHost;
}  // namespace litebed::exec

namespace litebed::runner {

class ProgramSession;

/// Gives every router of an interactive run a Gateway, if its clock allows real programs. Call it before the
/// partitions are built.
void add_gateways(jobs::Experiment& experiment);

/// The programs that the user runs at the routers of one process. It belongs to the LiveService's thread, so
/// making namespaces and processes holds up no event.
class UserPrograms {
 public:
  using Answer = std::function<void(LiveReply)>;

  UserPrograms(const jobs::Experiment& experiment, PartitionTasks& tasks);
  ~UserPrograms();

  /// Throws an InputError if the run can take no program, or has no such router.
  void start(const StartProgram& request, const Answer& answer);
  LiveReply exchange(const PumpProgram& request);
  void end(std::uint64_t session) { sessions_.erase(session); }

  /// Pumps the programs, kills those whose user has gone, and takes down the hosts that are no longer needed.
  /// Returns when it should be called again at the latest, and adds the descriptors that call for it sooner.
  Time maintain(std::vector<int>& descriptors);

 private:
  struct Session {
    RouterId router = kNoRouter;
    Time last_heard{};
    /// Null while it starts.
    std::shared_ptr<ProgramSession> program{};
  };

  /// Asks the router's Gateway for its host, and offers this one. Then it starts the program, or comes again
  /// with a host to offer.
  void attach(const StartProgram& request, RouterId router, const std::shared_ptr<exec::EndHost>& offered,
              const Answer& answer);
  void detach_unused_hosts();

  const jobs::Experiment& experiment_;
  PartitionTasks& tasks_;
  std::map<RouterId, std::shared_ptr<exec::EndHost>> hosts_;
  std::map<std::uint64_t, Session> sessions_;
  Time next_detach_{};
};

}  // namespace litebed::runner
