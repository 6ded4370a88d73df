add_library(litebed_sdk INTERFACE)
target_include_directories(litebed_sdk INTERFACE include)

litebed_folder(srouter STATIC)
target_link_libraries(litebed_srouter PUBLIC litebed_sdk tsl::robin_map Threads::Threads)

# As one unit, a packet's whole way can be inlined.
set_target_properties(litebed_srouter PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(litebed_srouter PRIVATE $<$<CONFIG:Release>:-O3>)
