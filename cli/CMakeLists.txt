# Commands register themselves, so the folder is an object library: nothing refers to them.
litebed_folder(cli OBJECT)
target_link_libraries(litebed_cli PUBLIC litebed_deploy litebed_models PRIVATE CLI11::CLI11)
add_executable(litebed)
target_link_libraries(litebed PRIVATE litebed_cli)

