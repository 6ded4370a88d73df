// A job's files, on the agents' disks and in messages.
#pragma once

#include "io/text/strings.hpp"
#include "leader/ledger/records.hpp"

namespace litebed::agent {

/// Files travel in pieces of this size.
inline constexpr std::size_t kPieceSize = 1 << 20;

/// Returns a job's id or a file's name if it is safe as one component of a path, and else throws.
inline std::string checked_name(const std::string& name) {
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '.' || letter == '-';
  };
  if (name.empty() || name.size() > 64 || name[0] == '.' || !std::all_of(name.begin(), name.end(), plain)) {
    throw std::runtime_error(io::in_quotes(name) + " is no name of a job or of its files");
  }
  return name;
}

inline std::string log_file(leader::InstanceId instance) { return std::to_string(instance) + ".log"; }
inline constexpr const char* kOutputSuffix = ".out";
/// An archive of what an instance wrote into its run's folder.
inline std::string output_file(leader::InstanceId instance) {
  return std::to_string(instance) + kOutputSuffix;
}

}  // namespace litebed::agent
