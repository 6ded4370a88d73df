#pragma once

#include <array>
#include <atomic>
#include <map>
#include <mutex>

#include "io/system/files.hpp"
#include "io/text/csv_writer.hpp"
#include "jobs/spec/experiment.hpp"
#include "srouter/engine/observer.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::runner {

/// Where a run's folder has the files that its programs left.
inline constexpr const char* kCollectedFolder = "files";

/// Where a host's log is in a run's folder. The folder for it is made.
Path log_path(const Path& run_folder, const std::string& host);

/// What a run shows while it goes on. It holds no pointer, so it can lie in memory that processes share.
struct LiveRunState {
  /// The virtual clock.
  std::atomic<Time> reached{};
  /// The first warning. Its text is whole once `has_warning` is set, and never changes then.
  std::atomic<bool> has_warning = false;
  std::array<char, 1000> warning{};
};

/// Writes a host's log, packet captures, request log and programs' files into the run's folder. A crash loses
/// nothing of the first two.
class Recorder final : public srouter::Observer {
 public:
  Recorder(const jobs::Experiment& experiment, const Path& run_folder, const Path& log);

  /// A line of litebed's own.
  void note(std::string_view text);
  /// Goes into the log now, and into the run's warnings if it ends here. Any thread may call it.
  void warn(const std::string& text) override;
  /// Makes the files that this partition writes, so that a quiet link has one too.
  /// Without `from_start` the files are to be appended to those of another host.
  void open_files(const srouter::Placement& placement, srouter::PartitionId partition, bool from_start);
  /// While this is on, the routers' lines are left out.
  void mute(bool muted) { muted_ = muted; }

  /// Writes what was held back.
  void flush();
  void show_progress_in(LiveRunState& live) { live_ = &live; }

  void log(Time time, std::string_view router, std::string_view part, std::string_view text) override;
  void capture(srouter::LinkId link, Time time, const Packet& packet) override;
  void conclude(const srouter::RequestRecord& request) override;
  void reach(Time time) override {
    if (live_ != nullptr) live_->reached.store(time, std::memory_order_relaxed);
  }
  void finish(srouter::RunStatistics& statistics) override;

 private:
  void register_partition(const srouter::Placement& placement, srouter::PartitionId partition);

  const jobs::Experiment& experiment_;
  const srouter::Scenario& scenario_;
  Path folder_;
  io::File log_;
  bool muted_ = false;
  LiveRunState* live_ = nullptr;
  /// Guards the next four.
  std::mutex warnings_mutex_;
  /// Those of this process that have not finished. The last one to do so collects the programs' files.
  std::size_t open_partitions_ = 0;
  bool has_programs_ = false;
  std::vector<std::string> collect_patterns_;
  std::vector<std::string> warnings_;
  std::mutex requests_mutex_;
  std::optional<io::CsvWriter> requests_;
  /// Has every capture's key from the start, so that threads can fill in their own.
  std::map<srouter::LinkId, std::optional<io::File>> captures_;
};

}  // namespace litebed::runner
