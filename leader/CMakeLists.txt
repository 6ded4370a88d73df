litebed_folder(leader STATIC)
target_link_libraries(litebed_leader PUBLIC litebed_jobs PRIVATE ${GLPK_LIBRARY})
