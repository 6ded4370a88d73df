litebed_folder(handlers STATIC)
target_link_libraries(litebed_handlers PRIVATE litebed_sdk tsl::robin_map PkgConfig::Sodium)
# Most files here are tiny, so larger batches spend less time on the same headers.
set_target_properties(litebed_handlers PROPERTIES UNITY_BUILD_BATCH_SIZE 17)
