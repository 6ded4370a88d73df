include(GoogleTest)
add_subdirectory(fuzz)
add_subdirectory(shims)
add_subdirectory(simulation)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC litebed_deploy litebed_models GTest::gmock GTest::gtest ${RAPIDCHECK_LIBRARY})
target_compile_definitions(test_support PUBLIC LITEBED_SOURCE="${PROJECT_SOURCE_DIR}"
                                               LITEBED_PROGRAM="${CMAKE_BINARY_DIR}/litebed"
                                               LITEBED_PYTHON="${Python_EXECUTABLE}"
                                               LITEBED_REFUSE_CALLS="$<TARGET_FILE:refuse_calls>"
                                               LITEBED_OVER_QUOTA="$<TARGET_FILE:over_quota>")

# *_test.cpp call the code in this process; *_system.cpp start the program.
file(GLOB_RECURSE unit CONFIGURE_DEPENDS *_test.cpp)
file(GLOB_RECURSE system CONFIGURE_DEPENDS *_system.cpp)
foreach(kind unit system)
  add_executable(${kind}_tests ${${kind}})
  target_link_libraries(${kind}_tests PRIVATE test_support GTest::gtest_main)
  gtest_discover_tests(${kind}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${kind} TIMEOUT 240)
endforeach()
target_include_directories(unit_tests PRIVATE $<TARGET_PROPERTY:litebed_handlers,INTERFACE_INCLUDE_DIRECTORIES>)
if(TARGET litebed_python)
  add_dependencies(unit_tests litebed_python)
endif()
add_dependencies(system_tests manual refuse_calls over_quota)

file(GLOB python_tests CONFIGURE_DEPENDS python/litebed/test_*.py)
foreach(file ${python_tests})
  get_filename_component(name ${file} NAME_WE)
  add_test(NAME Python.${name} COMMAND ${Python_EXECUTABLE} -B -m pytest -p no:cacheprovider --import-mode=importlib ${file})
  set_tests_properties(Python.${name} PROPERTIES LABELS system TIMEOUT 240 ENVIRONMENT PYTHONPATH=${CMAKE_BINARY_DIR}/python)
endforeach()

if(LITEBED_SANITIZE_THREADS)
  # The unit tests whose code runs on several threads.
  file(GLOB threaded CONFIGURE_DEPENDS srouter/clock/*_test.cpp srouter/partition/*_test.cpp runner/*_test.cpp
       runner/live/*_test.cpp agent/daemon/*_test.cpp)
  add_executable(threaded_tests ${threaded})
  target_link_libraries(threaded_tests PRIVATE test_support GTest::gtest_main)
  gtest_discover_tests(threaded_tests DISCOVERY_MODE PRE_TEST TEST_PREFIX Threads. PROPERTIES LABELS threads TIMEOUT 240)
endif()

if(LITEBED_BUNDLE_RUNTIME)
  set(installations tarball pip)
else()
  set(installations packages clone)
endif()
foreach(kind ${installations})
  add_test(NAME Install.from_${kind}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/deploy/install.sh ${kind} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(Install.from_${kind} PROPERTIES LABELS system TIMEOUT 900 SKIP_RETURN_CODE 77)
endforeach()

# The tests' own code is mostly JSON, which is slow to optimize and need not be fast.
foreach(target test_support unit_tests system_tests)
  target_compile_options(${target} PRIVATE -O0)
endforeach()
