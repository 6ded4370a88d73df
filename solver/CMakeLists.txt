litebed_folder(solver STATIC)
target_link_libraries(litebed_solver PRIVATE ${GLPK_LIBRARY} ${METIS_LIBRARY})
