#pragma once

#include <vector>

#include "io/input_error.hpp"
#include "io/system/files.hpp"
#include "leader/hosts/resources.hpp"

namespace litebed::leader {

/// Reads `[{"name", "cpu", "memory", "egress", "ingress", "load"}]`. The last three may be left out.
std::vector<Host> read_hosts(const Path& path, const Notify& notify);

}  // namespace litebed::leader
