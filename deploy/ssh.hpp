#pragma once

#include "deploy/cluster.hpp"
#include "io/command/command.hpp"

namespace litebed::deploy {

/// The system's `ssh`, with the user's configuration. Host keys are checked as that says. What it has for
/// interactive logins, such as RemoteCommand and LocalForward, is left out. Neither a host nor a jump host
/// gets to wait for an answer from the user: a question fails the connection, and is quoted in the error.
class Ssh {
 public:
  /// `config` is empty for the user's usual file.
  explicit Ssh(std::string config);

  /// Runs a one-line `sh` script on a host, with `arguments` as $1, $2, ... Returns its output, or throws why
  /// it failed.
  std::string run(const SshLogin& login, const std::string& script, const std::vector<std::string>& arguments,
                  const Path& input, Time timeout) const;
  /// Starts a connection that runs nothing, and takes orders at the socket `control` once it has logged in.
  [[nodiscard]] io::ChildProcess start_master(const SshLogin& login, const Path& control,
                                              const Path& log) const;
  /// Has that connection open a forwarding, written as for `-L`.
  static io::CommandResult forward(const Path& control, const std::string& forwarding);

  /// Why `ssh` has failed, and what to do about it if that is known.
  static std::string explain(io::CommandResult result);

 private:
  [[nodiscard]] std::vector<std::string> command(const SshLogin& login,
                                                 const std::vector<std::string>& options) const;

  std::string config_;
  /// Holds the script that `ssh` puts its questions to. The temporary folder may be mounted noexec.
  io::MemoryFiles scripts_;
  io::Variables variables_ = io::all_variables();
};

}  // namespace litebed::deploy
