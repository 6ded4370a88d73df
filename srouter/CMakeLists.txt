add_library(litebed_sdk INTERFACE)
target_include_directories(litebed_sdk INTERFACE include)

litebed_folder(srouter STATIC)
target_link_libraries(litebed_srouter PUBLIC litebed_sdk tsl::robin_map Threads::Threads)
