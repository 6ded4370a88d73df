#pragma once

#include "srouter/consumer/sent_request.hpp"

namespace litebed::srouter {

/// The requests of a partition's clients that wait for a response, in the order in which they were first
/// sent.
///
/// A request's ticket is its sequence number in the partition, which its packets carry. The requests lie in a
/// ring buffer that is indexed by the ticket, and that spans from the oldest open one to the newest.
class OutstandingRequests {
 public:
  /// It may wrap around.
  using Ticket = std::uint32_t;

  Ticket add(const SentRequest& request) {
    if (end_ - oldest_ == ring_.size()) grow();
    (*this)[end_] = request;
    return end_++;
  }

  SentRequest& operator[](Ticket ticket) { return ring_[ticket & (ring_.size() - 1)]; }
  /// Null unless the request is still open.
  SentRequest* find_open(Ticket ticket) {
    return in_ring(ticket) && (*this)[ticket].open ? &(*this)[ticket] : nullptr;
  }

  void close(SentRequest& request) {
    request.open = false;
    while (!empty() && !(*this)[oldest_].open) ++oldest_;
  }

  void close_if(auto condition) {
    for (Ticket ticket = oldest_; ticket != end_; ++ticket) {
      if (condition((*this)[ticket])) close((*this)[ticket]);
    }
  }

  [[nodiscard]] bool empty() const { return oldest_ == end_; }
  SentRequest& oldest() { return (*this)[oldest_]; }

  /// The first open request that was sent after this one.
  std::optional<Ticket> next_open_after(Ticket ticket) {
    ticket = in_ring(ticket) ? ticket + 1 : oldest_;
    while (ticket != end_ && !(*this)[ticket].open) ++ticket;
    return ticket != end_ ? std::optional(ticket) : std::nullopt;
  }

  void transfer(State& state) { state(ring_, oldest_, end_); }

 private:
  [[nodiscard]] bool in_ring(Ticket ticket) const { return ticket - oldest_ < end_ - oldest_; }

  void grow() {
    std::vector<SentRequest> larger(2 * ring_.size());
    for (Ticket ticket = oldest_; ticket != end_; ++ticket)
      larger[ticket & (larger.size() - 1)] = (*this)[ticket];
    ring_ = std::move(larger);
  }

  /// Its size is a power of two.
  std::vector<SentRequest> ring_{256};
  Ticket oldest_ = 0;
  Ticket end_ = 0;
};

}  // namespace litebed::srouter
