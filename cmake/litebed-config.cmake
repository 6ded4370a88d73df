# For find_package(litebed). The SDK is headers only:
#
#     add_library(my_plugin MODULE my_plugin.cpp)
#     target_link_libraries(my_plugin PRIVATE litebed::sdk)
if(NOT TARGET litebed::sdk)
  get_filename_component(_litebed_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
  add_library(litebed::sdk INTERFACE IMPORTED)
  set_target_properties(litebed::sdk PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${_litebed_prefix}/include"
    INTERFACE_COMPILE_FEATURES cxx_std_20
    INTERFACE_COMPILE_OPTIONS "-ffp-contract=off;-fvisibility=hidden")
  unset(_litebed_prefix)
endif()
