litebed_folder(models STATIC)
target_link_libraries(litebed_models PUBLIC litebed_runner litebed_solver PRIVATE Boost::headers)
