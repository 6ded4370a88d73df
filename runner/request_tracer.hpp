#pragma once

#include <deque>
#include <unordered_map>

#include "jobs/spec/experiment.hpp"
#include "results/format/request_story.hpp"
#include "srouter/engine/observer.hpp"
#include "srouter/events/packet_tracer.hpp"

namespace litebed::runner {

/// Picks one request's packets out of all that a run has, and writes down their steps. It follows the
/// request's attempts, their responses and copies, and whatever a handler sends while it handles a packet
/// that is followed.
class RequestTracer final : public srouter::PacketTracer {
 public:
  RequestTracer(const jobs::Experiment& experiment, std::uint64_t request) : experiment_(experiment) {
    story_.request = request;
  }

  void on_sent(const Packet& packet, const Packet* cause, Router& router) override;
  void on_chain(const Packet& packet, Router& router) override;
  void before_handler(const Packet& packet, Router& router, std::size_t position) override;
  void after_handler(const Packet& packet, Router& router, Verdict verdict) override;
  void on_resumed(const Packet& packet, Router& router, std::size_t position, Verdict verdict) override;
  void on_enqueued(const Packet& packet, Place place, const char* queue, std::size_t ahead) override;
  void on_dequeued(const Packet& packet, Time now) override;
  void on_delayed(const Packet& packet, Place place, const char* cause, Time until) override;
  void on_transmitted(const Packet& packet, Place place, Time sent_at) override;
  void on_arrived(const Packet& packet, Time now) override;
  void on_dropped(const Packet& packet, Place place, const char* cause) override;

  void on_log(std::string_view text);
  void on_request_ended(const srouter::RequestRecord& request);

  /// How many requests have ended.
  [[nodiscard]] std::uint64_t requests() const { return requests_; }
  /// After the run. It has no outcome if there was no such request.
  results::RequestStory finish();

 private:
  using Step = results::StoryStep;

  struct Followed {
    std::uint64_t number;
    /// It has not been answered yet.
    bool is_request;
    /// Its last step, if that took time and is not over; and when that time began.
    Step* open = nullptr;
    Time since{};
  };

  /// The call of a handler with a packet that is followed, and how things were before it.
  struct Call {
    Step* step;
    RouterId next_hop;
    RouterId destination;
    /// What the router's caches held.
    std::vector<ObjectId> held;
  };

  /// Adds a step, unless the packet is not followed or the story is full. The step keeps its address.
  Step* add_step(const Packet& packet, Step::Event event, Place place);
  /// Marks the packet's step as one whose end is yet to come.
  void open_step(const Packet& packet, Step* step, Time since);
  /// Sets that step's duration.
  void close_step(const Packet& packet, Time now, std::optional<double> Step::*duration);
  [[nodiscard]] bool has_object(const Packet& packet) const;
  /// Also notes the router's label.
  const std::string& vid(RouterId router);
  [[nodiscard]] const std::string& handler_at(RouterId router, std::size_t position) const {
    return experiment_.scenario.routers[router].chain[position].name;
  }

  const jobs::Experiment& experiment_;
  results::RequestStory story_;
  std::deque<Step> steps_;
  /// An entry outlives its packet, until another packet gets that address.
  std::unordered_map<const Packet*, Followed> followed_;
  std::optional<Call> call_;
  ObjectId object_ = 0;
  std::uint64_t packets_ = 0;
  std::uint64_t requests_ = 0;
};

}  // namespace litebed::runner
