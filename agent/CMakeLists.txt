litebed_folder(agent STATIC)
target_link_libraries(litebed_agent PUBLIC litebed_leader PkgConfig::ZeroMQ PRIVATE Boost::headers PkgConfig::Sodium)
