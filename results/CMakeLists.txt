litebed_folder(results STATIC)
target_link_libraries(litebed_results PUBLIC litebed_jobs PRIVATE Boost::headers)
