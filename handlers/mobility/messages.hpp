// The messages between mobile end points and the handlers of a mobility scheme, and their header fields. As
// in CCN, an interest is a request for one piece of a call's data.
#pragma once

#include <litebed/packet.hpp>

namespace litebed::handlers::mobility {

/// An end point's name. It is derived from its public key, so that nobody else can sign for it.
using EndPointName = std::int64_t;

/// The values of the field kMessage in data packets.
enum Message : std::int64_t {
  kInterest = 1,     ///< asks the end point kName for a piece
  kPiece,            ///< its answer, which retraces the interest's `path`
  kAttach,           ///< to the own router: kName has arrived. The payload is its signature
  kLeaving,          ///< to the own router: kName is about to leave
  kLocated,          ///< to an end point: its peer is at kLocator
  kFirstAppMessage,  ///< this and higher values are free for the application
};

inline constexpr Name kMessage = "mobility.message";
/// The end point that the message is for, or about.
inline constexpr Name kName = "mobility.name";
/// The other end point.
inline constexpr Name kPeer = "mobility.peer";
/// How often the sending end point has moved. A higher version is more recent.
inline constexpr Name kVersion = "mobility.version";
/// The router where an end point believes its peer to be.
inline constexpr Name kLocator = "mobility.locator";
/// In kAttach: the router that the end point has left.
inline constexpr Name kPrevious = "mobility.previous";
/// In kInterest: an earlier interest for this piece has timed out.
inline constexpr Name kRetry = "mobility.again";
/// In kAttach: a mobility scheme has processed the message.
inline constexpr Name kSeenByScheme = "mobility.heard";

inline RouterId router_in(const Packet& packet, Name field) {
  return static_cast<RouterId>(packet.field(field));
}

}  // namespace litebed::handlers::mobility
