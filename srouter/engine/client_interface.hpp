#pragma once

#include <litebed/packet.hpp>

namespace litebed::srouter {

/// What the routers of a partition need from the clients that are attached to them.
class ClientInterface {
 public:
  virtual ~ClientInterface() = default;

  /// A response or refusal has reached the router that its request came from.
  virtual void on_response(const Packet& response) = 0;
  /// Router::request, for that entry of the scenario's applications at the current router.
  virtual void request_for(std::uint16_t application, ObjectId object, bool measured) = 0;
  /// The end of the warm-up, for traffic that no request causes. It is kNever until shortly before that time.
  [[nodiscard]] virtual Time measured_from() const = 0;
};

}  // namespace litebed::srouter
