# What `cmake --install` and the packages hold.
include(CMakePackageConfigHelpers)

# The program writes its own manual page, completions and schema.
set(made ${CMAKE_BINARY_DIR}/made)
file(MAKE_DIRECTORY ${made})
add_custom_command(
  OUTPUT ${made}/litebed.1 ${made}/litebed ${made}/_litebed ${made}/litebed.fish ${made}/job.schema.json
  COMMAND litebed man > ${made}/litebed.1
  COMMAND litebed completion bash > ${made}/litebed
  COMMAND litebed completion zsh > ${made}/_litebed
  COMMAND litebed completion fish > ${made}/litebed.fish
  COMMAND litebed schema > ${made}/job.schema.json
  DEPENDS litebed)
add_custom_target(manual ALL DEPENDS ${made}/litebed.1)
write_basic_package_version_file(${made}/litebed-config-version.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

# The tarball brings its libraries. Unlike a RUNPATH, an RPATH also serves for theirs.
set_target_properties(litebed PROPERTIES INSTALL_RPATH "$ORIGIN/../lib/litebed"
                                         INSTALL_REMOVE_ENVIRONMENT_RPATH ${LITEBED_BUNDLE_RUNTIME})
# In the build tree, CMake would keep room for that path with empty entries, which mean the current folder.
if(NOT LITEBED_BUNDLE_RUNTIME)
  set_target_properties(litebed PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
endif()
target_link_options(litebed PRIVATE -Wl,--disable-new-dtags)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
install(TARGETS litebed RUNTIME_DEPENDENCY_SET libraries DESTINATION bin)
if(TARGET litebed_python)
  set(package_files ${CMAKE_BINARY_DIR}/python/litebed/)
  install(DIRECTORY ${package_files} DESTINATION lib/litebed/python/litebed PATTERN __pycache__ EXCLUDE)
  # What pip installs: the package, with the program inside it.
  install(DIRECTORY ${package_files} DESTINATION litebed COMPONENT wheel EXCLUDE_FROM_ALL PATTERN __pycache__ EXCLUDE)
  install(TARGETS litebed DESTINATION litebed/bin COMPONENT wheel EXCLUDE_FROM_ALL)
endif()
install(DIRECTORY srouter/include/litebed DESTINATION include)
install(FILES cmake/litebed-config.cmake ${made}/litebed-config-version.cmake DESTINATION share/cmake/litebed)
install(FILES ${made}/litebed.1 DESTINATION share/man/man1)
install(FILES ${made}/litebed DESTINATION share/bash-completion/completions)
install(FILES ${made}/_litebed DESTINATION share/zsh/vendor-completions)
install(FILES ${made}/litebed.fish DESTINATION share/fish/vendor_completions.d)
install(FILES ${made}/job.schema.json DESTINATION share/litebed)
install(DIRECTORY jobs/examples DESTINATION share/litebed PATTERN __pycache__ EXCLUDE)
install(FILES README.md LICENSE DESTINATION share/doc/litebed)
install(DIRECTORY docs DESTINATION share/doc/litebed)
# The C library stays the host's, since plugins are compiled against it. So does the system's C++ runtime.
set(of_the_host "^ld-" "^lib(c|m|dl|rt|pthread|resolv|util)\\.so")
if(LITEBED_BUNDLE_RUNTIME)
  install(RUNTIME_DEPENDENCY_SET libraries DESTINATION lib/litebed PRE_EXCLUDE_REGEXES ${of_the_host})
else()
  install(RUNTIME_DEPENDENCY_SET libraries DESTINATION lib/litebed COMPONENT libraries EXCLUDE_FROM_ALL
    PRE_EXCLUDE_REGEXES ${of_the_host} "^lib(gcc_s|stdc\\+\\+)\\.so")
endif()

set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "testbed for caching and content-search experiments")
set(CPACK_PACKAGE_DESCRIPTION "litebed runs networks of software routers, in real time or on a virtual clock.")
set(CPACK_PACKAGE_CONTACT "The litebed project")
set(CPACK_PACKAGE_FILE_NAME litebed-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_PACKAGE_DIRECTORY ${CMAKE_BINARY_DIR}/packages)
set(CPACK_GENERATOR DEB TGZ)
set(CPACK_STRIP_FILES ON)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/PackageOptions.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++, openssh-client")
if(python_version)
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", python${python_version}, libpython${python_version}")
endif()
include(CPack)
