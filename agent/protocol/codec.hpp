// The encoder and decoder of messages and ledger records.
#pragma once

#include <string>

namespace litebed::agent {

/// One line of JSON, for a ControlMessage, WorkerRequest, WorkerEvent or leader::Record. Text that is not
/// UTF-8, such as a plugin may have produced, gets replacement characters.
template <class Message>
std::string encode(const Message& message);

/// The reverse of encode(). Throws on anything that is malformed or of an unknown kind.
template <class Message>
Message decode(std::string_view text);

/// What `--json` prints for a JobStatus, or a vector of JobStatus or NodeStatus.
template <class Status>
std::string status_json(const Status& status);

}  // namespace litebed::agent
