// What Slurm's commands tell of the allocation that this process is in, and of the user's job steps.
#pragma once

#include <string>
#include <vector>

namespace litebed::deploy {

struct SlurmNode {
  std::string name;
  /// At which the other nodes reach it.
  std::string address;
};

/// Throws an InputError outside an allocation.
std::vector<SlurmNode> allocated_nodes();

struct SlurmStep {
  /// As squeue prints it and scancel takes it: "12.0", or "12_7.0" in a job array.
  std::string id;
  std::string name;

  [[nodiscard]] bool is_in_this_allocation() const;
  /// `signal` is a name such as "TERM".
  void send(const std::string& signal) const;
};

std::vector<SlurmStep> running_steps();

}  // namespace litebed::deploy
