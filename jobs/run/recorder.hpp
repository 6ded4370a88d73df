#pragma once

#include <map>
#include <mutex>

#include "jobs/system/files.hpp"
#include "srouter/engine/observer.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// Where a host's log is in a run's folder. The folder for it is made.
Path log_path(const Path& run_folder, const std::string& host);

/// Writes a host's log and packet captures into the run's folder. Nothing is held back, so a crash loses
/// nothing.
class Recorder final : public srouter::Observer {
 public:
  Recorder(const srouter::Scenario& scenario, const Path& run_folder, const Path& log);

  /// A line of litebed's own.
  void note(std::string_view text);
  /// Makes the file for each capture that is taken in this partition, so that a quiet link has one too.
  /// Without `from_start` the files are to be appended to those of another host.
  void open_captures(const srouter::Placement& placement, srouter::PartitionId partition, bool from_start);
  /// While this is on, the routers' lines are left out.
  void mute(bool muted) { muted_ = muted; }

  void log(Time time, std::string_view router, std::string_view part, std::string_view text) override;
  void capture(srouter::LinkId link, Time time, const Packet& packet) override;

 private:
  const srouter::Scenario& scenario_;
  Path folder_;
  File log_;
  bool muted_ = false;
  /// Has every capture's key from the start, so that threads can fill in their own.
  std::map<srouter::LinkId, std::optional<File>> captures_;
};

}  // namespace litebed::jobs
