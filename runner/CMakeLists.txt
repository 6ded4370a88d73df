litebed_folder(runner STATIC)
target_link_libraries(litebed_runner PUBLIC litebed_results PRIVATE litebed_solver Boost::headers)
# The handlers are linked through litebed_jobs.
target_include_directories(litebed_runner PRIVATE $<TARGET_PROPERTY:litebed_handlers,INTERFACE_INCLUDE_DIRECTORIES>)
