#pragma once

#include "runner/live/live_messages.hpp"

namespace litebed::runner {

/// The whole network if it has at most 1,000 routers and 8,000 links. Otherwise the 300 routers nearest to
/// `center`, or without one to the router with the most links. Throws an InputError if there is no such
/// router.
NetworkMap map_of(const jobs::Topology& topology, const std::string& center);

}  // namespace litebed::runner
