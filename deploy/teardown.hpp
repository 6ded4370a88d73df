#pragma once

#include "deploy/remote.hpp"

namespace litebed::deploy {

/// Cancels the jobs, stops the agents, and removes what deploy made. Unless `discard` is given, results that
/// were never fetched are first saved below home(), and nothing is removed if that fails.
/// The cluster keeps the hosts that fail, for another try.
HostFailures tear_down(Cluster cluster, bool discard, const Notify& notify);

/// Takes one host out of the cluster. One that is up first hands over its runs and files, unless `discard` is
/// given. The result says why its folder could not be removed; the host is out all the same.
HostFailures forget_host(Cluster cluster, const std::string& host, bool discard, const Notify& notify);

}  // namespace litebed::deploy
