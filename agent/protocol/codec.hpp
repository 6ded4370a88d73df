// The leader's records and messages as JSON. Records are stored in this form, so a field keeps its name.
#pragma once

#include "agent/protocol/json_form.hpp"
#include "leader/cluster_node.hpp"

namespace litebed::agent {

Fields to_fields(const leader::Record& record);
Fields to_fields(const leader::Message& message);
Fields to_fields(const leader::PlanRequest& request);
Fields to_fields(const std::vector<leader::Plan>& plans);

// These throw on anything that is malformed.
leader::Record record_from(const Fields& fields);
leader::Message message_from(const std::string& peer, const Fields& fields);
leader::PlanRequest plan_request_from(const Fields& fields);
std::vector<leader::Plan> plans_from(const Fields& fields);

/// Returns a job's id or a file's name if it can stand in a path as it is, and else throws.
std::string checked_name(const std::string& name);

inline std::string log_file(leader::RandomId seat) { return std::to_string(seat) + ".log"; }
/// An archive of what a seat wrote into its run's folder.
inline std::string output_file(leader::RandomId seat) { return std::to_string(seat) + ".out"; }

}  // namespace litebed::agent
