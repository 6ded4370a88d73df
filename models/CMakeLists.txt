litebed_folder(models STATIC)
target_link_libraries(litebed_models PUBLIC litebed_jobs PRIVATE Boost::headers ${GLPK_LIBRARY})
