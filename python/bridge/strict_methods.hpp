#pragma once

#include "python/bridge/call.hpp"

namespace litebed::python {

/// Makes the class's public methods raise an error if one is compared or tested without being called. Python
/// would take `if packet.measured:` for true and `router.id == 3` for false, and the run would be wrong in
/// silence.
void make_methods_strict(py::handle type);

}  // namespace litebed::python
