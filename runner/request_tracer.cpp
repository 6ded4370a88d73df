#include "runner/request_tracer.hpp"

#include <litebed/handler.hpp>

#include "srouter/events/event.hpp"

namespace litebed::runner {
namespace {

const char* kind_name(PacketKind kind) {
  return std::array{"data", "request", "response", "control", "refusal"}.at(static_cast<std::size_t>(kind));
}

const char* verdict_name(Verdict verdict) {
  return std::array{"pass", "drop", "hold", "answer", "refuse", "consume"}.at(
      static_cast<std::size_t>(verdict));
}

/// What the router's caches hold, sorted. An object that two of them hold is there twice.
std::vector<ObjectId> objects_held(Router& router) {
  std::vector<ObjectId> held;
  for (std::size_t position = 0; position < router.chain_length(); ++position) {
    if (const auto* store = dynamic_cast<const ObjectStore*>(&router.handler(position)))
      std::ranges::copy(store->contents(), std::back_inserter(held));
  }
  std::ranges::sort(held);
  return held;
}

}  // namespace

bool RequestTracer::has_object(const Packet& packet) const {
  return (packet.kind == PacketKind::request || packet.is_answer()) &&
         packet.object < experiment_.scenario.objects.objects();
}

const std::string& RequestTracer::vid(RouterId router) {
  const std::string& name = experiment_.scenario.graph->vid(router);
  const std::vector<std::string>& labels = experiment_.topology->label_of;
  if (!labels.empty() && !labels[router].empty()) story_.labels[name] = labels[router];
  return name;
}

RequestTracer::Step* RequestTracer::add_step(const Packet& packet, Step::Event event, Place place) {
  // One request can set off an exchange between handlers that never ends.
  constexpr std::size_t kMostSteps = 5000;
  const auto followed = followed_.find(&packet);
  if (followed == followed_.end()) return nullptr;
  if (steps_.size() >= (packet.transit.sent_by_part ? 1 : 2) * kMostSteps) {
    ++story_.steps_left_out;
    return nullptr;
  }
  return &steps_.emplace_back(
      Step{.time_ms = to_milliseconds(place.now),
           .router = vid(place.router),
           .packet = kind_name(packet.kind),
           .packet_number = followed->second.number,
           .event = event,
           .to = place.link == srouter::kNoLink ? "" : vid(experiment_.scenario.graph->to(place.link))});
}

void RequestTracer::open_step(const Packet& packet, Step* step, Time since) {
  Followed& followed = followed_.at(&packet);
  followed.open = step;
  followed.since = since;
}

void RequestTracer::close_step(const Packet& packet, Time now, std::optional<double> Step::*duration) {
  const auto followed = followed_.find(&packet);
  if (followed == followed_.end() || followed->second.open == nullptr) return;
  std::exchange(followed->second.open, nullptr)->*duration = to_milliseconds(now - followed->second.since);
}

void RequestTracer::on_sent(const Packet& packet, const Packet* cause, Router& router) {
  if (packet.transit.request != story_.request && !followed_.contains(cause))
    return void(followed_.erase(&packet));
  followed_[&packet] = {++packets_, packet.kind == PacketKind::request};
  Step* step = add_step(packet, Step::Event::send, {router.now(), router.id()});
  if (step == nullptr) return;
  if (call_) step->handler = call_->step->handler;
  step->to = vid(packet.destination);
  if (has_object(packet) && packet.object != object_)
    step->object = experiment_.scenario.objects.name(packet.object);
}

void RequestTracer::on_chain(const Packet& packet, Router& router) {
  if (packet.previous_hop != kNoRouter) return;
  const Place place{router.now(), router.id()};
  if (packet.kind == PacketKind::request && !packet.transit.sent_by_part) {
    if (packet.transit.request != story_.request) return void(followed_.erase(&packet));
    followed_[&packet] = {++packets_, true};
    object_ = packet.object;
    if (Step* step = add_step(packet, packets_ == 1 ? Step::Event::send : Step::Event::retry, place))
      step->to = vid(packet.destination);
  } else if (const auto followed = followed_.find(&packet); followed != followed_.end()) {
    const bool was_request = std::exchange(followed->second.is_request, packet.kind == PacketKind::request);
    if (was_request && packet.kind == PacketKind::response &&
        packet.transit.answered_by == srouter::kAnsweredByOrigin)
      add_step(packet, Step::Event::origin, place);
  }
}

void RequestTracer::before_handler(const Packet& packet, Router& router, std::size_t position) {
  Step* step = add_step(packet, Step::Event::handler, {router.now(), router.id()});
  if (step == nullptr) return;
  step->handler = handler_at(router.id(), position);
  const auto* store = dynamic_cast<const ObjectStore*>(&router.handler(position));
  if (store != nullptr && has_object(packet)) step->had_object = store->holds(packet.object);
  call_ = {step, packet.next_hop, packet.destination, objects_held(router)};
}

void RequestTracer::after_handler(const Packet& packet, Router& router, Verdict verdict) {
  if (!call_) return;
  const Call call = *std::exchange(call_, {});
  Step& step = *call.step;
  step.verdict = verdict_name(verdict);
  if (verdict == Verdict::hold) open_step(packet, &step, router.now());
  const RouterId chosen = packet.next_hop != kNoRouter ? packet.next_hop : packet.destination;
  if ((packet.next_hop != kNoRouter && packet.next_hop != call.next_hop) ||
      packet.destination != call.destination) {
    if (chosen < experiment_.scenario.graph->routers()) step.to = vid(chosen);
  }
  const std::vector<ObjectId> held = objects_held(router);
  const auto names_of_extra = [this](const std::vector<ObjectId>& more, const std::vector<ObjectId>& fewer) {
    std::vector<ObjectId> extra;
    std::ranges::set_difference(more, fewer, std::back_inserter(extra));
    std::vector<std::string> names;
    names.reserve(extra.size());
    for (const ObjectId object : extra) names.push_back(experiment_.scenario.objects.name(object));
    return names;
  };
  step.stored = names_of_extra(held, call.held);
  step.evicted = names_of_extra(call.held, held);
}

void RequestTracer::on_resumed(const Packet& packet, Router& router, std::size_t position, Verdict verdict) {
  close_step(packet, router.now(), &Step::wait_ms);
  Step* step = add_step(packet, Step::Event::resume, {router.now(), router.id()});
  if (step == nullptr) return;
  step->handler = handler_at(router.id(), position);
  step->verdict = verdict_name(verdict);
}

void RequestTracer::on_enqueued(const Packet& packet, Place place, const char* queue, std::size_t ahead) {
  Step* step = add_step(packet, Step::Event::wait, place);
  if (step == nullptr) return;
  step->cause = queue;
  step->ahead = ahead;
  open_step(packet, step, place.now);
}

void RequestTracer::on_dequeued(const Packet& packet, Time now) { close_step(packet, now, &Step::wait_ms); }

void RequestTracer::on_delayed(const Packet& packet, Place place, const char* cause, Time until) {
  Step* step = add_step(packet, Step::Event::wait, place);
  if (step == nullptr) return;
  step->cause = cause;
  step->wait_ms = to_milliseconds(until - place.now);
}

void RequestTracer::on_transmitted(const Packet& packet, Place place, Time sent_at) {
  Step* step = add_step(packet, Step::Event::link, place);
  if (step == nullptr) return;
  step->transmit_ms = to_milliseconds(sent_at - place.now);
  open_step(packet, step, sent_at);
}

void RequestTracer::on_arrived(const Packet& packet, Time now) { close_step(packet, now, &Step::delay_ms); }

void RequestTracer::on_dropped(const Packet& packet, Place place, const char* cause) {
  const auto followed = followed_.find(&packet);
  if (followed == followed_.end()) return;
  if (const Step* open = followed->second.open; open != nullptr && open->event == Step::Event::wait)
    close_step(packet, place.now, &Step::wait_ms);
  if (Step* step = add_step(packet, Step::Event::drop, place)) step->cause = cause;
}

void RequestTracer::on_log(std::string_view text) {
  if (call_) call_->step->log.emplace_back(text);
}

void RequestTracer::on_request_ended(const srouter::RequestRecord& request) {
  ++requests_;
  if (request.index != story_.request) return;
  story_.client = vid(request.client);
  story_.object = experiment_.scenario.objects.name(request.object);
  story_.measured = request.measured;
  story_.retries = request.retries;
  story_.outcome = name_of(request.outcome);
  Step& step = steps_.emplace_back(Step{.time_ms = to_milliseconds(request.time + request.latency),
                                        .router = story_.client,
                                        .packet = kind_name(PacketKind::request),
                                        .packet_number = 1,
                                        .event = Step::Event::fail});
  if (request.response == nullptr) return;
  story_.served_by = vid(request.response->source);
  story_.latency_ms = to_milliseconds(request.latency);
  step.event = Step::Event::complete;
  step.packet = kind_name(PacketKind::response);
  step.packet_number = followed_.at(request.response).number;
}

results::RequestStory RequestTracer::finish() {
  for (Step& step : steps_) {
    if (std::ranges::count(step.stored, story_.object) > 0 &&
        std::ranges::count(story_.kept_at, step.router) == 0)
      story_.kept_at.push_back(step.router);
    if (step.event != Step::Event::wait || step.wait_ms != 0) story_.steps.push_back(std::move(step));
  }
  return std::move(story_);
}

}  // namespace litebed::runner
