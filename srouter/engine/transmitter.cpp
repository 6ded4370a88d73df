#include "srouter/engine/transmitter.hpp"

#include <algorithm>
#include <utility>

#include "srouter/engine/active_part.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::srouter {
namespace {

template <class Call>
auto as_policy(const PartFactory<QueuePolicy>& factory, Call call) {
  active_part.enter(QueuePolicy::kKind, factory.name);
  auto result = call();
  active_part.leave();
  return result;
}

}  // namespace

void Transmitter::configure(const Bandwidth& bandwidth, const QueueSettings& queue, Time least_service) {
  nanoseconds_per_byte_ = bandwidth.rate.limited() ? 8e9 / bandwidth.rate.bits_per_second : 0;
  least_service_ = least_service;
  limit_ = queue.packets;
  byte_limit_ = queue.bytes;
  if (trace_ != bandwidth.trace.get()) {
    trace_ = bandwidth.trace.get();
    next_opportunity_ = 0;
    last_opportunity_ = Time(-1);
  }
  if (factory_ != queue.policy.get()) {
    factory_ = queue.policy.get();
    policy_ = factory_ == nullptr ? nullptr : as_policy(*factory_, factory_->make);
  }
}

PacketTracer::Place Transmitter::place() const {
  return {now(), free_event_.router,
          free_event_.type == EventType::link_free ? static_cast<LinkId>(free_event_.tag) : kNoLink};
}

const char* Transmitter::name() const {
  if (free_event_.type == EventType::link_free) return "link";
  return name_of(free_event_.type == EventType::iqueue_free ? RouterDrop::iqueue : RouterDrop::equeue);
}

void Transmitter::drop(PacketEvent* packet, bool is_full) {
  ++(is_full ? drops_.full : drops_.policy);
  if (PacketTracer* tracer = scheduler_.tracer()) {
    tracer->on_dropped(
        *packet, place(),
        place().link == kNoLink ? name() : name_of(is_full ? Drop::queue_full : Drop::queue_policy));
  }
  scheduler_.destroy(packet);
}

std::size_t Transmitter::flush(const char* cause) {
  if (waiting_) {
    for (PacketEvent* packet : *waiting_) {
      if (PacketTracer* tracer = scheduler_.tracer()) tracer->on_dropped(*packet, place(), cause);
      scheduler_.destroy(packet);
    }
    waiting_->clear();
  }
  bytes_ = {};
  return std::exchange(count_, 0);
}

void Transmitter::transfer(State& state) {
  state(free_at_, service_time_, carry_, count_, bytes_, free_event_scheduled_, random_, drops_,
        next_opportunity_, last_opportunity_, unspent_bytes_);
  if (count_ > 0) {
    if (!waiting_) waiting_ = std::make_unique<std::deque<PacketEvent*>>();
    scheduler_.transfer_packets(state, *waiting_);
  }
  if (!policy_) return;
  active_part.enter(QueuePolicy::kKind, factory_->name);
  transfer_part(state, *policy_);
}

const Packet& Transmitter::at(std::size_t position) const {
  if (position >= count_)
    throw std::out_of_range("the queue has no packet at position " + std::to_string(position));
  return *(*waiting_)[position];
}

PacketEvent* Transmitter::take_out(std::size_t position) {
  if (position >= count_) throw std::out_of_range("it picked a position beyond the end of the queue");
  PacketEvent* packet = (*waiting_)[position];
  waiting_->erase(waiting_->begin() + static_cast<std::ptrdiff_t>(position));
  bytes_.count -= packet->size.count;
  --count_;
  return packet;
}

void Transmitter::make_room_for(const Packet& packet) {
  if (limit_ == 0 || packet.size > byte_limit_) return;
  while (!has_room_for(packet.size)) {
    PacketEvent* victim = as_policy(*factory_, [&] {
      const std::optional<std::size_t> position = policy_->make_room(packet, *this);
      return position ? take_out(*position) : nullptr;
    });
    if (victim == nullptr) return;
    drop(victim, true);
  }
}

bool Transmitter::enqueue(PacketEvent* packet) {
  const bool refused = policy_ && !as_policy(*factory_, [&] { return policy_->admit(*packet, *this); });
  const bool must_wait = count_ > 0 || free_at_ > now();
  if (policy_ && !refused) make_room_for(*packet);
  const bool full = must_wait && !has_room_for(packet->size);
  if (full || refused) {
    drop(packet, full);
    return false;
  }
  if (PacketTracer* tracer = scheduler_.tracer()) tracer->on_enqueued(*packet, place(), name(), count_);
  if (!waiting_) waiting_ = std::make_unique<std::deque<PacketEvent*>>();
  packet->queued_at = now();
  waiting_->push_back(packet);
  bytes_.count += packet->size.count;
  ++count_;
  return true;
}

PacketEvent* Transmitter::dequeue() {
  PacketEvent* packet =
      policy_ ? as_policy(*factory_, [&] { return take_out(policy_->pick(*this)); }) : take_out(0);
  if (PacketTracer* tracer = scheduler_.tracer()) tracer->on_dequeued(*packet, now());
  const Time waited = now() - packet->queued_at;
  if (!policy_ || as_policy(*factory_, [&] { return policy_->release(*packet, waited, *this); }))
    return packet;
  drop(packet, false);
  return nullptr;
}

// A packet may span several delivery opportunities, and several packets may share one. An opportunity that
// finds the queue empty is wasted.
Time Transmitter::follow_trace(Bytes size) {
  const std::vector<Time>& opportunities = trace_->opportunities;
  const Time period = opportunities.back();
  if (now() > last_opportunity_) {
    unspent_bytes_ = 0;
    // An opportunity at the very end of a period belongs to that period.
    const auto round = static_cast<std::uint64_t>(std::max(now() - Time(1), Time::zero()) / period);
    const Time within = now() - static_cast<Time::rep>(round) * period;
    const auto offset =
        std::lower_bound(opportunities.begin(), opportunities.end(), within) - opportunities.begin();
    next_opportunity_ =
        std::max(next_opportunity_, round * opportunities.size() + static_cast<std::uint64_t>(offset));
  }
  if (size.count > unspent_bytes_) {
    const std::uint64_t needed = (size.count - unspent_bytes_ - 1) / CapacityTrace::kBytes + 1;
    unspent_bytes_ += needed * CapacityTrace::kBytes;
    next_opportunity_ += needed;
    const std::uint64_t last = next_opportunity_ - 1;
    last_opportunity_ = static_cast<Time::rep>(last / opportunities.size()) * period +
                        opportunities[last % opportunities.size()];
  }
  unspent_bytes_ -= size.count;
  return std::max(last_opportunity_, now());
}

}  // namespace litebed::srouter
