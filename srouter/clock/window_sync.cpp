#include "srouter/clock/window_sync.hpp"

#include <algorithm>

namespace litebed::srouter {
namespace {

Time later_by(Time time, Time delay) { return time > kNever - delay ? kNever : time + delay; }

}  // namespace

WindowSync::WindowSync(Partition& partition, Exchange& exchange)
    : partition_(partition), exchange_(exchange), early_(exchange.partitions()) {
  const auto [neighbors, diameter] = neighborhood_of(exchange.self(), exchange.partitions(),
                                                     partition.scenario(), partition.boundary().placement());
  survey_windows_ = std::max<std::size_t>(1, diameter);
  for (const PartitionNeighbor& neighbor : neighbors) {
    channels_.push_back({neighbor});
    lookahead_ = std::min(lookahead_, neighbor.delay_to);
  }
}

void WindowSync::begin_survey(Survey own) {
  Time& next_due = own.progress.next_due;
  for (Channel& channel : channels_) {
    next_due = std::min(next_due, partition_.boundary().batch_for(channel.neighbor.id).earliest_due);
    channel.branch = {};
  }
  if (next_due >= partition_.scenario().duration) next_due = kNever;
  own_answer_ = own;
  windows_left_ = survey_windows_;
}

WindowSync::Survey WindowSync::survey_without(const Channel* left_out) const {
  Survey sum = own_answer_;
  for (const Channel& channel : channels_) {
    if (channel.neighbor.in_tree && &channel != left_out) sum += channel.branch;
  }
  return sum;
}

Time WindowSync::next_arrival(const Channel& channel) const {
  const Time delay = channel.neighbor.delay_from;
  const Time unanswered =
      std::min(channel.earliest_sent, partition_.boundary().batch_for(channel.neighbor.id).earliest_due);
  return std::max(later_by(earliest_anywhere_, delay),
                  std::min(channel.promised, later_by(unanswered, delay)));
}

Time WindowSync::safe_until() const {
  Time safe = kNever;
  for (const Channel& channel : channels_) safe = std::min(safe, next_arrival(channel));
  return safe;
}

void WindowSync::send_to_neighbors() {
  // A promise leaves out its receiver's own packets, so the two earliest causes of an event serve all.
  const Channel* first_cause = nullptr;
  Time first = partition_.next_due();
  Time second = first;
  for (const Channel& channel : channels_) {
    const Time arrival = next_arrival(channel);
    second = std::min(second, std::max(first, arrival));
    if (arrival >= first) continue;
    first = arrival;
    first_cause = &channel;
  }
  PartitionBoundary& boundary = partition_.boundary();
  for (Channel& channel : channels_) {
    const PartitionNeighbor& neighbor = channel.neighbor;
    const Time promise = later_by(&channel == first_cause ? second : first, neighbor.delay_to);
    const PartitionBoundary::Batch& batch = boundary.batch_for(neighbor.id);
    std::string message = neighbor.in_tree ? pack(promise, survey_without(&channel)) : pack(promise);
    exchange_.send(neighbor.id, std::move(message.append(batch.bytes)));
    channel.earliest_sent = batch.earliest_due;
    boundary.clear_batch(neighbor.id);
  }
}

std::optional<WindowSync::Survey> WindowSync::synchronize() {
  send_to_neighbors();
  for (Channel& channel : channels_) {
    const std::string message = receive_from(channel.neighbor.id);
    std::string_view rest = message;
    unpack(rest, channel.promised);
    rest.remove_prefix(sizeof channel.promised);
    if (channel.neighbor.in_tree) {
      unpack(rest, channel.branch);
      rest.remove_prefix(sizeof channel.branch);
    }
    partition_.boundary().import_batch(rest);
  }
  if (--windows_left_ > 0) return std::nullopt;
  const Survey all = survey_without(nullptr);
  earliest_anywhere_ = all.progress.next_due;
  return all;
}

std::optional<RunStatistics> WindowSync::gather(RunStatistics statistics) {
  if (exchange_.self() != 0) {
    exchange_.send(0, pack(std::move(statistics)));
    return std::nullopt;
  }
  for (PartitionId peer = 1; peer < exchange_.partitions(); ++peer) {
    RunStatistics theirs;
    unpack(receive_from(peer), theirs);
    statistics.merge(std::move(theirs));
  }
  return statistics;
}

std::string WindowSync::receive_from(PartitionId peer) {
  while (early_[peer].empty()) {
    PartitionMessage message = exchange_.await_message();
    early_.at(message.from).push_back(std::move(message.bytes));
  }
  std::string bytes = std::move(early_[peer].front());
  early_[peer].pop_front();
  return bytes;
}

}  // namespace litebed::srouter
