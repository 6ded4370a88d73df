add_library(litebed_sdk INTERFACE)
target_include_directories(litebed_sdk INTERFACE include)

litebed_folder(srouter STATIC)
target_link_libraries(litebed_srouter PUBLIC litebed_sdk tsl::robin_map Threads::Threads)

# As one unit, a packet's whole way can be inlined.
set_target_properties(litebed_srouter PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(litebed_srouter PRIVATE $<$<CONFIG:Release>:-O3>)
# GCC's limits on growth would stop that halfway. Raising them saves a tenth of a replay's time.
target_compile_options(litebed_srouter PRIVATE "$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:\
--param=inline-unit-growth=300;--param=max-inline-insns-auto=200;--param=large-function-growth=500>")
