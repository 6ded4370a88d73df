#pragma once

#include <array>
#include <atomic>
#include <map>
#include <mutex>

#include "io/system/files.hpp"
#include "io/text/csv_writer.hpp"
#include "jobs/spec/experiment.hpp"
#include "results/run/label_columns.hpp"
#include "srouter/engine/observer.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::runner {

/// The sub-folder of a run's folder with the files that its real programs wrote.
inline constexpr const char* kCollectedFolder = "files";

/// The path of a host's log in a run's folder. Creates the log's folder.
Path log_path(const Path& run_folder, const std::string& host);

/// What a run's process shows its parent while it runs. It holds no pointer, so it can lie in shared memory.
struct RunProgress {
  /// How far emulated time has come.
  std::atomic<Time> reached{};
  /// The run's first warning. Its text is complete once `has_warning` is set, and does not change after that.
  std::atomic<bool> has_warning = false;
  std::array<char, 1000> warning{};

  /// The share that is done of a run of this length; 0 if that is unknown.
  [[nodiscard]] double share_of(std::optional<Time> length) const {
    return length > Time::zero() ? std::min(1.0, to_seconds(reached) / to_seconds(*length)) : 0;
  }
};

/// Writes the files that grow while a run goes on: this host's log, the packet captures and requests.csv. At
/// the end it collects the files of real programs. The partitions of one process share one Recorder.
///
/// The log and the captures are not buffered, so a crash loses nothing of them.
class Recorder : public srouter::Observer {
 public:
  Recorder(const jobs::Experiment& experiment, const Path& run_folder, const Path& log);

  /// Logs a line from litebed itself, not from a part.
  void note(std::string_view text);
  /// Logs the warning now, and adds it to the run's warnings if a partition finishes on this host. Any thread
  /// may call it.
  void warn(const std::string& text) override;
  /// Warns only the first time.
  void warn_of_missed_checkpoint(const std::string& cause) {
    if (!missed_checkpoint_.exchange(true)) warn("a checkpoint could not be written: " + cause);
  }
  /// Creates the files that this partition writes, so that a link without traffic has a capture too. Without
  /// `from_start` they get no header, because they continue those of a checkpoint or of another host.
  void open_files(const srouter::Placement& placement, srouter::PartitionId partition, bool from_start);
  /// While muted, what the routers of the calling thread log is left out.
  static void mute(bool muted) { muted_ = muted; }

  /// Writes the buffered rows of requests.csv. Throws if anything that the partition wrote has been lost.
  void flush(const srouter::Placement& placement, srouter::PartitionId partition);
  void show_progress_in(RunProgress& progress) { progress_ = &progress; }

  void log(Time time, std::string_view router, std::string_view part, std::string_view text) override;
  void capture(srouter::LinkId link, Time time, const Packet& packet) override;
  void on_request_ended(const srouter::RequestRecord& request) override;
  void on_event(Time time, std::size_t event) override;
  void on_progress(Time time) override {
    if (progress_ != nullptr) progress_->reached.store(time, std::memory_order_relaxed);
  }
  void finish(srouter::RunStatistics& statistics) override;

 private:
  void register_partition(const srouter::Placement& placement, srouter::PartitionId partition);

  const jobs::Experiment& experiment_;
  const srouter::Scenario& scenario_;
  results::LabelColumns labels_{*experiment_.topology};
  Path folder_;
  io::File log_;
  static inline thread_local bool muted_ = false;
  std::atomic<bool> missed_checkpoint_ = false;
  RunProgress* progress_ = nullptr;
  /// Guards the next four.
  std::mutex warnings_mutex_;
  /// The partitions of this process that have not finished. The last to finish collects the programs' files.
  std::size_t open_partitions_ = 0;
  bool has_programs_ = false;
  std::vector<std::string> collect_patterns_;
  std::vector<std::string> warnings_;
  std::mutex requests_mutex_;
  std::optional<io::CsvWriter> requests_;
  /// Has a key for every capture from the start, so that each thread can open its own files without a lock.
  std::map<srouter::LinkId, std::optional<io::File>> captures_;
};

}  // namespace litebed::runner
