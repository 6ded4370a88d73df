// What an agent and its workers say to each other.
#pragma once

#include "agent/protocol/json_form.hpp"
#include "leader/ledger/records.hpp"

namespace litebed::agent {

/// A seat of the same run, as far as the ledger knows it.
struct Peer {
  leader::RandomId seat = 0;
  std::string host;
  std::string address;
  /// 0 until it listens.
  std::uint16_t port = 0;
  /// It has ended.
  bool gone = false;
  /// Its host does not have the job's archive yet.
  bool copying = false;

  friend bool operator==(const Peer&, const Peer&) = default;
};

/// In the order of the run's seats. Of two seats, the later one listens and the earlier one connects, so a
/// run on one host takes no port.
using PeerList = std::vector<Peer>;

struct StartInstance {
  leader::RandomId seat = 0;
  /// The leader's RunRecord.
  Fields run;
  PeerList roster;
  /// The machine has more seats than cores.
  bool crowded = false;
};

/// A file that a seat has left.
struct OutputFile {
  std::string file;
  std::uint64_t size = 0;
  std::string digest;
};

struct InstanceResult {
  leader::InstanceReport::State state = leader::InstanceReport::State::failed;
  std::string cause{};
  leader::RandomId successor = 0;
  std::vector<OutputFile> products{};
};

LITEBED_FIELDS(Peer, seat, host, address, port, gone, copying)
LITEBED_FIELDS(StartInstance, seat, run, roster, crowded)
LITEBED_FIELDS(OutputFile, file, size, digest)

inline Fields to_fields(const InstanceResult& ending) {
  return {{"state", static_cast<int>(ending.state)},
          {"cause", ending.cause},
          {"successor", ending.successor},
          {"products", ending.products}};
}

inline InstanceResult ending_from(const Fields& fields) {
  return {static_cast<leader::InstanceReport::State>(fields.at("state").get<int>()), fields.at("cause"),
          fields.at("successor"), fields.at("products")};
}

}  // namespace litebed::agent
