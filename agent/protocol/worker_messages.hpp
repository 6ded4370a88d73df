// What an agent and its workers say to each other.
#pragma once

#include "agent/protocol/json_form.hpp"
#include "leader/ledger/records.hpp"

namespace litebed::agent {

/// A seat of the same run, as far as the ledger knows it.
struct Colleague {
  leader::Stamp seat = 0;
  std::string host;
  std::string address;
  /// 0 until it listens.
  std::uint16_t port = 0;
  /// It has ended.
  bool gone = false;
  /// Its host does not have the job's archive yet.
  bool copying = false;

  friend bool operator==(const Colleague&, const Colleague&) = default;
};

/// In the order of the run's seats. Of two seats, the later one listens and the earlier one connects, so a
/// run on one host takes no port.
using Roster = std::vector<Colleague>;

struct SeatOrder {
  leader::Stamp seat = 0;
  /// The leader's RunRecord.
  Fields run;
  Roster roster;
  /// The machine has more seats than cores.
  bool crowded = false;
};

/// A file that a seat has left.
struct Product {
  std::string file;
  std::uint64_t size = 0;
  std::string digest;
};

struct Ending {
  leader::SeatReport::State state = leader::SeatReport::State::failed;
  std::string cause{};
  leader::Stamp successor = 0;
  std::vector<Product> products{};
};

LITEBED_FIELDS(Colleague, seat, host, address, port, gone, copying)
LITEBED_FIELDS(SeatOrder, seat, run, roster, crowded)
LITEBED_FIELDS(Product, file, size, digest)

inline Fields to_fields(const Ending& ending) {
  return {{"state", static_cast<int>(ending.state)},
          {"cause", ending.cause},
          {"successor", ending.successor},
          {"products", ending.products}};
}

inline Ending ending_from(const Fields& fields) {
  return {static_cast<leader::SeatReport::State>(fields.at("state").get<int>()), fields.at("cause"),
          fields.at("successor"), fields.at("products")};
}

}  // namespace litebed::agent
