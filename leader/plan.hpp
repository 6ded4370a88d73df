#pragma once

#include <cstdint>
#include <optional>

#include "leader/hosts/resources.hpp"

namespace litebed::leader {

/// Asks for these runs to be mapped onto hosts. That needs the job's inputs and plugins, so the job's worker
/// does it.
struct PlanRequest {
  std::string job;
  std::vector<std::uint32_t> runs;
  std::uint32_t spread = 0;
  std::vector<Host> usable;
  /// The same hosts, as they will be when the runs have ended that have overtaken this job.
  std::vector<Host> claimable;
  /// Includes the hosts that are down or draining, which may come back.
  std::vector<Host> all;
};

/// Where one run is to go, or why it cannot start.
struct Plan {
  enum class Verdict : std::uint8_t {
    placed,
    portable,  ///< its partitions are fixed, and place() chooses their hosts
    waits,     ///< the hosts have no room yet
    refused,
    postponed,  ///< the leader's host has a problem, such as a full disk
  };

  std::uint32_t run = 0;
  Verdict verdict = Verdict::placed;
  std::string reason{};
  /// By partition. If it waits, these are the claimable hosts that it would fit on, if there are any.
  std::vector<std::string> hosts{};
  std::vector<Resources> reserved{};
  std::vector<std::uint16_t> placement{};
  std::vector<std::string> notices{};
  double seconds = 0;
  /// If it is portable: the share of a core that each partition reserves at the least, or of a host that has
  /// less than one.
  double least_cores = 0;
  /// It is forecast to take less time than starting it and collecting its results.
  bool is_brief = false;
};

/// Places a portable plan on the least loaded hosts that have room, on as many of them as it can. Returns
/// nothing if it does not fit.
std::optional<Plan> place(const Plan& portable, std::vector<Host> hosts);

}  // namespace litebed::leader
