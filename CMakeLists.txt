cmake_minimum_required(VERSION 3.25)
project(litebed VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})

option(LITEBED_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(LITEBED_FUZZ "Build the libFuzzer targets; needs Clang" OFF)
option(LITEBED_WERROR "Treat warnings as errors" OFF)


# Fused multiply-add would make results depend on the processor.
add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wsign-conversion -Wold-style-cast -ffp-contract=off)
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC takes the sources of a unity build for headers.
  add_compile_options(-Wno-subobject-linkage)
endif()
if(LITEBED_WERROR)
  add_compile_options(-Werror)
endif()
if(LITEBED_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

if(LITEBED_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link,float-cast-overflow)
endif()

include(cmake/Folder.cmake)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(spdlog REQUIRED)
find_package(tsl-robin-map REQUIRED)
pkg_check_modules(LibArchive REQUIRED IMPORTED_TARGET libarchive)
pkg_check_modules(XxHash REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(ZeroMQ REQUIRED IMPORTED_TARGET libzmq)
find_library(GLPK_LIBRARY glpk REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

add_subdirectory(srouter)
add_subdirectory(handlers)
add_subdirectory(jobs)
add_subdirectory(leader)
add_subdirectory(agent)
add_subdirectory(deploy)
add_subdirectory(cli)

# Not built, since litebed compiles plugins itself; this gives editors and the linter their commands.
file(GLOB_RECURSE example_plugins CONFIGURE_DEPENDS jobs/examples/*.cpp)
add_library(example_plugins OBJECT EXCLUDE_FROM_ALL ${example_plugins})
target_link_libraries(example_plugins PRIVATE litebed_sdk)

# The program builds without the test libraries.
find_package(GTest QUIET)
find_library(RAPIDCHECK_LIBRARY rapidcheck)
if(GTest_FOUND AND RAPIDCHECK_LIBRARY)
  enable_testing()
  add_subdirectory(tests)
endif()
