#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/command/command.hpp"
#include "io/input_error.hpp"

namespace litebed::deploy {

struct SlurmNode {
  std::string name;
  /// At which the other nodes reach it.
  std::string address;
  /// The bytes that the job has been granted there; 0 if Slurm does not tell.
  std::uint64_t memory = 0;
};

struct SlurmStep {
  /// As squeue prints it and scancel takes it: "12.0", or "12_7.0" in a job array.
  std::string id;
  std::string name;

  [[nodiscard]] bool is_in_this_allocation() const;
};

/// Asks scontrol and squeue about this process's allocation and the user's job steps. A command that is slow
/// is told to `notify`, and one that fails is thrown.
class SlurmCommands {
 public:
  explicit SlurmCommands(Notify notify) : notify_(std::move(notify)) {}

  /// Throws an InputError outside an allocation.
  [[nodiscard]] std::vector<SlurmNode> allocated_nodes() const;
  [[nodiscard]] std::vector<SlurmStep> running_steps() const;
  /// `signal` is a name such as "TERM". The step may have ended already.
  void send(const SlurmStep& step, const std::string& signal) const;

 private:
  io::CommandResult run(const std::vector<std::string>& command) const;
  [[nodiscard]] std::vector<std::string> words_of(const std::vector<std::string>& command) const;
  [[nodiscard]] std::string address_of_node(const std::string& node) const;
  /// Empty if Slurm does not tell.
  [[nodiscard]] std::string address_of_controller() const;
  /// In bytes, by node.
  [[nodiscard]] std::map<std::string, std::uint64_t> granted_memory() const;

  Notify notify_;
};

}  // namespace litebed::deploy
