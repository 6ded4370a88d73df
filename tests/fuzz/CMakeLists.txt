if(LITEBED_FUZZ)
  add_executable(fuzz fuzz.cpp)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
else()
  # Only so that the linter has its command.
  add_library(fuzz OBJECT EXCLUDE_FROM_ALL fuzz.cpp)
endif()
target_link_libraries(fuzz PRIVATE litebed_deploy)
