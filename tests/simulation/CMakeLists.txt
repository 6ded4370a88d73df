# A program of its own, since all of its code has to be optimized, and the other tests' code is not.
add_executable(simulation fault_schedules.cpp ../support/simulated_cluster.cpp ../support/simulated_host.cpp)
target_include_directories(simulation PRIVATE ..)
target_link_libraries(simulation PRIVATE litebed_agent GTest::gmock GTest::gtest_main)
gtest_discover_tests(simulation DISCOVERY_MODE PRE_TEST PROPERTIES LABELS simulation TIMEOUT 240)
