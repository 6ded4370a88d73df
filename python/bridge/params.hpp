#pragma once

#include "python/bridge/values.hpp"

namespace litebed::python {

/// Constructs an object of a part's class from the job's keys. A mistake in the job is thrown as `params`
/// threw it, though Python's code lies between. It needs a Call.
py::object construct_part(py::handle type, const Params& params);

void bind_params(py::module_& module);

}  // namespace litebed::python
