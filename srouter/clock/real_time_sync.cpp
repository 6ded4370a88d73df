#include "srouter/clock/real_time_sync.hpp"

#include <algorithm>

namespace litebed::srouter {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kOpeningEchoes = 25;
constexpr std::size_t kEchoesAfterPause = 4;
constexpr Time kEchoInterval = 100ms;
constexpr std::size_t kEchoesPerUpdate = 10;
/// Rounds are few while there is work, since each wakes every partition, and quick once the end is near.
constexpr Time kRoundInterval = 100ms;
constexpr Time kLastRoundsInterval = 10ms;

}  // namespace

RealTimeSync::RealTimeSync(Partition& partition, Exchange& exchange, ClockState& state)
    : partition_(partition),
      exchange_(exchange),
      state_(state),
      first_(exchange.self() == 0),
      peers_(exchange.partitions() - 1U),
      host_delays_(exchange.partitions()) {}

Time RealTimeSync::open() {
  const std::vector<Time> links = partition_.boundary().least_delays();
  for (PartitionId peer = 0; peer < exchange_.partitions(); ++peer) {
    if (links[peer] != kNever || (peer == 0 && !first_)) host_delays_[peer] = measure_delay_to(peer);
  }
  clock_.update();
  if (!first_) {
    exchange_.send(0, pack(MessageType::ready));
    while (!started_) read(exchange_.await_message());
  } else {
    while (ready_ < peers_) read(exchange_.await_message());
    const Time slowest = *std::max_element(host_delays_.begin(), host_delays_.end());
    const Time notice = peers_ == 0 ? 1ms : state_.mark == Time::zero() ? 20ms : 3ms;
    start_ = local_time() + notice + 4 * slowest - state_.mark;
    broadcast(pack(MessageType::start, start_));
  }
  return start_ + state_.mark - clock_.offset_at(local_time());
}

Time RealTimeSync::measure_delay_to(PartitionId peer) {
  std::vector<Time> trips;
  while (trips.size() < (state_.mark == Time::zero() ? kOpeningEchoes : kEchoesAfterPause)) {
    last_round_trip_.reset();
    exchange_.send(peer, pack(MessageType::echo, local_time()));
    while (!last_round_trip_) read(exchange_.await_message());
    trips.push_back(*last_round_trip_);
  }
  std::sort(trips.begin(), trips.end());
  return trips[trips.size() / 2] / 2;
}

void RealTimeSync::send_batch(PartitionId to) {
  exchange_.send(to, pack(MessageType::packets).append(partition_.boundary().batch_for(to).bytes));
  partition_.boundary().clear_batch(to);
}

void RealTimeSync::broadcast(const std::string& bytes) {
  for (PartitionId peer = 1; peer < exchange_.partitions(); ++peer) exchange_.send(peer, bytes);
}

void RealTimeSync::poll(Time elapsed, bool duration_passed) {
  duration_passed_ = duration_passed;
  if (peers_ > 0) {
    constexpr int kMostMessages = 64;  // or a flood could keep due events waiting
    for (int messages = 0; messages < kMostMessages && is_running(); ++messages) {
      const auto message = exchange_.receive();
      if (!message) break;
      read(*message);
    }
  }
  if (elapsed < next_send_ || !is_running()) return;
  // The more partitions, the less often, or an idle run would keep the first one busy.
  const auto backoff = static_cast<Time::rep>(std::min<std::size_t>(1 + peers_ / 4, 3));
  next_send_ = elapsed + backoff * (first_ ? kRoundInterval : kEchoInterval);
  if (!first_) {
    if (++echoes_ % kEchoesPerUpdate == 0) clock_.update();
    exchange_.send(0, pack(MessageType::echo, local_time()));
  } else if (exchange_.pause_wanted()) {
    pausing_ = true;
  } else if (awaited_ == 0) {
    start_round();
  }
}

void RealTimeSync::read(const PartitionMessage& message) {
  MessageType type{};
  unpack(message.bytes, type);
  const std::string_view body = std::string_view(message.bytes).substr(sizeof type);
  Time sent{};
  Time remote{};
  PartitionProgress progress;
  switch (type) {
    case MessageType::packets:
      return partition_.boundary().import_batch(body);
    case MessageType::echo:
      unpack(body, sent);
      if (is_running()) exchange_.send(message.from, pack(MessageType::echo_reply, sent, local_time()));
      return;
    case MessageType::echo_reply:
      unpack(body, sent, remote);
      last_round_trip_ = local_time() - sent;
      if (message.from == 0) clock_.add_round_trip(sent, remote, sent + *last_round_trip_);
      return;
    case MessageType::ready:
      ++ready_;
      return;
    case MessageType::start:
      started_ = true;
      return unpack(body, start_);
    case MessageType::poll:
      if (is_running()) exchange_.send(0, pack(MessageType::progress, partition_.progress()));
      return;
    case MessageType::progress:
      unpack(body, progress);
      round_ += progress;
      if (--awaited_ == 0 && is_running()) evaluate_round();
      return;
    case MessageType::drain:
      state_.draining = true;
      return partition_.stop_background();
    case MessageType::over:
      return unpack(body, final_.emplace());
    case MessageType::statistics:
      return add_statistics(body);
    case MessageType::paused:
      unpack(body, remote);
      state_.mark = std::max(state_.mark, remote);
      pausing_ = true;
      ++paused_;
      return;
  }
  throw std::runtime_error("another worker sent a message of an unknown kind");
}

void RealTimeSync::start_round() {
  round_ = partition_.progress();
  awaited_ = peers_;
  broadcast(pack(MessageType::poll));
  if (awaited_ == 0) evaluate_round();
}

void RealTimeSync::evaluate_round() {
  const std::optional<PartitionProgress> before = std::exchange(last_round_, round_);
  if (state_.draining || duration_passed_ || round_.opened == round_.closed)
    next_send_ = std::min(next_send_, elapsed() + kLastRoundsInterval);
  if (!before) return;
  if (!state_.draining && before->closed == round_.opened) {
    state_.draining = true;
    partition_.stop_background();
    broadcast(pack(MessageType::drain));
    next_send_ = {};
  }
  const bool quiet =
      before->next_due == kNever && round_.next_due == kNever && before->imported == round_.exported;
  // Unfinished work with nothing due is either waiting for the outside world, for the duration, or for ever.
  const bool may_go_on =
      !state_.draining && (partition_.scenario().duration != kNever || round_.watching > 0);
  if (!quiet || (may_go_on && !duration_passed_)) return;
  final_ = round_;
  broadcast(pack(MessageType::over, round_));
}

// Each partition's last message to each other one says that it has paused, so none is left under way.
void RealTimeSync::pause() {
  state_.mark = std::max(state_.mark, elapsed());
  for (PartitionId peer = 0; peer < exchange_.partitions(); ++peer) {
    if (peer == exchange_.self()) continue;
    send_batch(peer);
    exchange_.send(peer, pack(MessageType::paused, state_.mark));
  }
  while (paused_ < peers_) read(exchange_.await_message());
}

void RealTimeSync::add_statistics(std::string_view body) {
  if (statistics_received_++ == 0) return unpack(body, theirs_.emplace());
  RunStatistics statistics;
  unpack(body, statistics);
  theirs_->merge(std::move(statistics));
}

void RealTimeSync::close() {
  if (!final_) return pause();
  state_.ended = true;
  RunStatistics statistics = partition_.finish(*final_);
  statistics.migrations = state_.migrations;
  statistics.clocks.push_back({.partition = exchange_.self(),
                               .lateness = std::move(state_.lateness),
                               .clock_offset = -clock_.offset_at(local_time()),
                               .clock_uncertainty = clock_.uncertainty(),
                               .clock_drift = -clock_.drift(),
                               .host_delays = host_delays_});
  if (!first_) return exchange_.send(0, pack(MessageType::statistics, std::move(statistics)));
  while (statistics_received_ < peers_) read(exchange_.await_message());
  if (theirs_) statistics.merge(std::move(*theirs_));
  state_.statistics = std::move(statistics);
}

}  // namespace litebed::srouter
