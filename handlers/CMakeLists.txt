litebed_folder(handlers STATIC)
target_link_libraries(litebed_handlers PRIVATE litebed_sdk nlohmann_json::nlohmann_json tsl::robin_map PkgConfig::Sodium)
target_compile_options(litebed_handlers PRIVATE $<$<CONFIG:Release>:-O3>)
