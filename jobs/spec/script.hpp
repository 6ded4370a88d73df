#pragma once

#include "jobs/spec/experiment.hpp"

namespace litebed::jobs {

class InputCache;

/// All of an Experiment that follows from the job's `events`. It stands apart, so that a steered event can be
/// checked before it changes a run that is under way.
struct Script {
  /// Has the experiment's kinds of links in their places, and then further ones.
  srouter::SettingsTable<srouter::LinkSettings> links;
  std::vector<srouter::LinkChange> link_changes{};
  std::vector<srouter::RouterChange> router_changes{};
  std::vector<ScriptedEvent> events{};
  std::vector<std::string> warnings{};
  /// Only from reread_script(): for each part from a plugin that the events use, the plugin's file.
  std::map<std::string, std::string> plugins{};

  /// Replaces those parts of the experiment, and adds the warnings that it lacks.
  void move_into(Experiment& experiment) &&;
};

/// Reads the `events` of a job that `experiment` has been read from, but that may have more of them now. The
/// changes before `from` stay the experiment's own, so that the state of their links and queues stays valid.
Script reread_script(const Setting& job, InputCache& inputs, Experiment& experiment, Time from);

}  // namespace litebed::jobs
