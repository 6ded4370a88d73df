litebed_folder(runner STATIC)
target_link_libraries(litebed_runner PUBLIC litebed_results PRIVATE litebed_solver Boost::headers)
