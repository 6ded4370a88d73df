#pragma once

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "deploy/cluster.hpp"
#include "io/system/interruption.hpp"

namespace litebed::cli {

using agent::Fields;

inline std::unique_ptr<agent::Client> connect() {
  io::catch_interruptions();
  return deploy::Cluster::require().connect();
}

inline void print_json(const Fields& fields) {
  print(fields.dump(2, ' ', false, Fields::error_handler_t::replace));
}

/// Tells how a job has ended.
inline Status conclude(const Fields& job) {
  const std::string note = job.at("note");
  tell("job " + job.at("id").get<std::string>(),
       job.at("state").get<std::string>() + (note.empty() ? "" : ": " + note));
  return job["state"] == "done" ? kDone : kFailed;
}

}  // namespace litebed::cli
