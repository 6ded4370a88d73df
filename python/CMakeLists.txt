# The package, in python/litebed beside the program. Without Python's headers and pybind11 there is none, and
# the program refuses plugins in Python.
if(DEFINED ENV{LITEBED_PYTHON} AND NOT SKBUILD)
  set(Python_EXECUTABLE $ENV{LITEBED_PYTHON} CACHE FILEPATH "The interpreter that the package is built for" FORCE)
endif()
# The one that ./dev installs libraries for: that of the conda environment, or else the system's.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin)
if(SKBUILD)
  set(needed REQUIRED)
endif()
find_package(Python 3.11 ${needed} COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG ${needed} HINTS ${Python_SITELIB}/pybind11)
endif()
if(NOT pybind11_FOUND)
  message(WARNING "Without Python 3.11 or later, its headers and pybind11, litebed cannot run plugins in Python.")
  return()
endif()

set(python_version ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR} PARENT_SCOPE)

# It is not linked to libpython: Python imports it, or the program loads it after that library.
set(package ${CMAKE_CURRENT_BINARY_DIR}/litebed)
litebed_folder(python MODULE)
target_link_libraries(litebed_python PRIVATE litebed_sdk pybind11::headers Python::Module Threads::Threads)
target_compile_definitions(litebed_python PRIVATE $<$<CONFIG:Release>:NDEBUG>)
set_source_files_properties(bridge/module.cpp PROPERTIES COMPILE_DEFINITIONS LITEBED_VERSION="${PROJECT_VERSION}")
set_target_properties(litebed_python PROPERTIES
  PREFIX "" OUTPUT_NAME _sdk SUFFIX .${Python_SOABI}.so LIBRARY_OUTPUT_DIRECTORY ${package}
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON SKIP_BUILD_RPATH ON)

file(GLOB_RECURSE names CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/litebed litebed/*.py litebed/*.pyi litebed/py.typed)
foreach(name IN LISTS names)
  configure_file(litebed/${name} ${package}/${name} COPYONLY)
endforeach()
file(CONFIGURE OUTPUT ${package}/interpreter CONTENT "${Python_EXECUTABLE}")
