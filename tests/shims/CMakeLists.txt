# Stand-ins for what other kernels and file systems answer.
add_executable(refuse_calls refuse_calls.cpp)
add_library(over_quota MODULE over_quota.cpp)
