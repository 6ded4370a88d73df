litebed_folder(agent STATIC)
target_link_libraries(litebed_agent PUBLIC litebed_leader PkgConfig::ZeroMQ PRIVATE Boost::headers PkgConfig::Sodium)
# Beast is slow to compile, and nothing else changes with it.
set_source_files_properties(watch/page_server.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
