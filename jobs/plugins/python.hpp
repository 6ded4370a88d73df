// Brings Python into this process when a job needs it. The program itself does not depend on Python.
#pragma once

#include <litebed/python_bridge.hpp>

#include "io/system/files.hpp"

namespace litebed::jobs {

/// The folder of the Python package that belongs to this program; empty if it was built without one.
Path python_package();

/// The first call looks for an interpreter of the version that the package was built for, and starts it.
/// Throws an InputError that says what it has tried.
detail::PythonBridge& python();

/// Whether it is a .py file that imports litebed, and no test. Other .py files are modules for plugins to
/// import.
bool is_python_plugin(const Path& file);
/// Whether pytest would take it for a test, or for its set-up.
bool is_python_test(const Path& file);

}  // namespace litebed::jobs
