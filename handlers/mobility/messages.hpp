// What mobile end points and the handlers of a mobility scheme say to each other, in header fields.
#pragma once

#include <litebed/packet.hpp>

namespace litebed::handlers::mobility {

/// An end point's name. It follows from its public key, so that nobody else can sign for it.
using EndPointName = std::int64_t;

/// Of data packets.
enum Message : std::int64_t {
  kInterest = 1,     ///< for a piece from kName
  kPiece,            ///< its answer, which retraces the interest's `path`
  kAttach,           ///< to the own router: kName is here now. The payload is its proof
  kLeaving,          ///< to the own router: kName is about to go
  kLocated,          ///< to an end point: its peer is at kLocator
  kFirstAppMessage,  ///< from here on, the application's own
};

inline constexpr Name kMessage = "mobility.message";
/// Whom it is for, or about.
inline constexpr Name kName = "mobility.name";
/// The other end point.
inline constexpr Name kPeer = "mobility.peer";
/// How often the end point that speaks has moved.
inline constexpr Name kVersion = "mobility.version";
/// Where an end point believes its peer to be.
inline constexpr Name kLocator = "mobility.locator";
/// Of kAttach: the router that it has left.
inline constexpr Name kPrevious = "mobility.previous";
/// Of kInterest: an earlier one has timed out.
inline constexpr Name kRetry = "mobility.again";
/// Of kAttach: a scheme has seen it.
inline constexpr Name kSeenByScheme = "mobility.heard";

inline RouterId router_in(const Packet& packet, Name field) {
  return static_cast<RouterId>(packet.field(field));
}

}  // namespace litebed::handlers::mobility
