#include "agent/worker/partition_group.hpp"

#include <fmt/format.h>

#include "jobs/settings/quantities.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::agent {

using namespace std::chrono_literals;
using leader::RandomId;
using srouter::local_time;
using srouter::pack;
using srouter::unpack;

PartitionGroup::PartitionGroup(Mesh& mesh, Channel& channel, const StartInstance& order,
                               srouter::PartitionId partition, std::vector<RandomId> owners)
    : mesh_(mesh),
      channel_(channel),
      seat_(order.seat),
      roster_(order.roster),
      partition_(partition),
      owners_(std::move(owners)) {}

const Peer* PartitionGroup::colleague(RandomId seat) const {
  const auto found =
      std::find_if(roster_.begin(), roster_.end(), [&](const Peer& other) { return other.seat == seat; });
  return found == roster_.end() ? nullptr : &*found;
}

std::string PartitionGroup::host_of(RandomId seat) const {
  return colleague(seat) == nullptr ? "another host" : colleague(seat)->host;
}

std::vector<RandomId> PartitionGroup::others() const {
  std::vector<RandomId> seats = owners_;
  std::erase_if(seats, [this](RandomId seat) { return seat == seat_ || departed_.contains(seat); });
  return seats;
}

void PartitionGroup::assemble(Time patience) {
  // Building a large run takes as long on the others as it did here, so the clock starts only now.
  Time deadline = local_time() + patience;
  for (;; mesh_.wait(2ms, {channel_.descriptor()})) {
    next_housekeeping_ = {};
    keep_house();
    while (listen()) {
    }
    std::vector<std::string> missing;
    for (const RandomId seat : others()) {
      if (!mesh_.linked(seat)) missing.push_back(host_of(seat));
      if (colleague(seat) != nullptr && colleague(seat)->copying) deadline = local_time() + patience;
    }
    if (missing.empty()) break;
    if (local_time() > deadline) {
      throw Disconnected(fmt::format("the worker on {} had no connection to that on {} after {}",
                                     host_of(seat_), fmt::join(missing, ", "), jobs::to_text(patience)));
    }
  }
  next_ping_ = local_time() + 1s;
}

void PartitionGroup::keep_house() {
  const Time now = local_time();
  if (now < next_housekeeping_) return;
  next_housekeeping_ = now + 20ms;
  while (const auto news = channel_.receive()) roster_ = news->at("roster");
  mesh_.reach_out(roster_);
  if (now < next_ping_) return;
  next_ping_ = now + 1s;
  for (const RandomId seat : others()) tell(seat, Kind::ping);
}

void PartitionGroup::tell(RandomId seat, Kind kind, std::string_view bytes) {
  if (departed_.contains(seat) || mesh_.send(seat, kind, epoch_, bytes)) return;
  while (listen()) {  // its goodbye may be among them
  }
  if (!departed_.contains(seat)) {
    throw Disconnected(
        fmt::format("the worker on {} lost its connection to that on {}", host_of(seat_), host_of(seat)));
  }
}

bool PartitionGroup::listen() {
  auto message = mesh_.receive();
  if (!message) return false;
  switch (message->kind) {
    case Kind::hello:
    case Kind::ping:
      break;
    case Kind::letter:
      (message->epoch == epoch_ ? letters_ : early_letters_).push_back(std::move(*message));
      break;
    case Kind::ready:
      unpack(message->bytes, candidates_.emplace_back());
      break;
    case Kind::bye:
      mesh_.send(message->from, Kind::farewell);
      [[fallthrough]];
    case Kind::farewell:
      departed_.insert(message->from);
      break;
    default:
      notes_.push_back(std::move(*message));
  }
  return true;
}

void PartitionGroup::send(srouter::PartitionId to, std::string bytes) {
  tell(owners_[to], Kind::letter, bytes);
}

std::optional<srouter::PartitionMessage> PartitionGroup::receive() {
  keep_house();
  while (letters_.empty()) {
    if (!listen()) return std::nullopt;
  }
  Mesh::Message letter = std::move(letters_.front());
  letters_.pop_front();
  const auto owner = std::find(owners_.begin(), owners_.end(), letter.from);
  if (owner == owners_.end()) throw Disconnected("a worker that has no part in the run sent it a message");
  return srouter::PartitionMessage{static_cast<srouter::PartitionId>(owner - owners_.begin()),
                                   std::move(letter.bytes)};
}

std::vector<int> PartitionGroup::wait(Time longest, std::span<const int> descriptors) {
  return mesh_.wait(letters_.empty() ? std::min<Time>(longest, 50ms) : Time::zero(),
                    {descriptors.begin(), descriptors.end()});
}

bool PartitionGroup::pause_wanted() {
  // A partition that is alone never asks for letters.
  if (local_time() >= next_housekeeping_) {
    keep_house();
    while (listen()) {
    }
  }
  while (!candidates_.empty() && !mesh_.send(candidates_.front().seat, Kind::pausing))
    candidates_.pop_front();
  return !candidates_.empty();
}

Mesh::Message PartitionGroup::await(Kind kind) {
  for (;;) {
    keep_house();
    const auto note = std::find_if(notes_.begin(), notes_.end(),
                                   [&](const Mesh::Message& message) { return message.kind == kind; });
    if (note != notes_.end()) {
      Mesh::Message found = std::move(*note);
      notes_.erase(note);
      return found;
    }
    if (!listen()) mesh_.wait(50ms, {});
  }
}

PartitionGroup::ReceivedPartition PartitionGroup::await_partition() {
  tell(owners_[0], Kind::ready, pack(Move{seat_, partition_}));
  await(Kind::pausing);
  const Time paused_at = local_time();
  Mesh::Message state = await(Kind::state);
  if (state.epoch == 0) throw Declined(state.bytes);
  owners_[partition_] = seat_;
  epoch_ = state.epoch;
  std::swap(letters_, early_letters_);
  return {std::move(state.bytes), paused_at};
}

RandomId PartitionGroup::settle_move(const std::function<std::optional<std::string>()>& save) {
  Move move;
  if (partition_ == 0) {
    move = candidates_.front();
    candidates_.pop_front();
    for (const RandomId seat : others()) tell(seat, Kind::move, pack(move));
  } else {
    unpack(await(Kind::move).bytes, move);
  }
  RandomId owner = seat_;
  if (move.partition == partition_) {
    const auto state = save();
    // Epoch 0 marks a refusal: no state has it.
    if (mesh_.send(move.seat, Kind::state, state ? epoch_ + 1 : 0, state ? *state : refusal_) && state)
      owner = move.seat;
    for (const RandomId seat : others()) tell(seat, Kind::verdict, pack(owner));
  } else {
    unpack(await(Kind::verdict).bytes, owner);
  }
  owners_.at(move.partition) = owner;
  ++epoch_;
  std::swap(letters_, early_letters_);
  return owners_[partition_];
}

void PartitionGroup::leave() {
  // A socket that is closed while its peer still talks can take unread messages with it.
  for (const RandomId seat : others()) mesh_.send(seat, Kind::bye);
  for (Time next_check{}; !others().empty();) {
    if (listen()) continue;
    if (local_time() > next_check) {
      next_check = local_time() + 200ms;
      for (const RandomId seat : others()) {
        if (!mesh_.send(seat, Kind::ping)) departed_.insert(seat);
      }
    } else {
      mesh_.wait(50ms, {});
    }
  }
}

}  // namespace litebed::agent
