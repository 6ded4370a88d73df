#pragma once

#include "leader/cluster_view.hpp"

namespace litebed::leader {

/// What a host that is up has to hand over before it can leave the cluster; empty if it can leave now. Throws
/// an InputError if waiting cannot help. With `discard`, the host's runs and files are no obstacle.
std::string obstacle_to_forgetting(const ClusterView& view, const std::string& host, bool discard);

}  // namespace litebed::leader
