litebed_folder(jobs STATIC)

# The program carries the SDK's headers, so that it can compile plugins wherever it is copied to.
file(GLOB sdk_headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/srouter/include/litebed/*.hpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sdk_headers})
foreach(header IN LISTS sdk_headers)
  file(READ ${header} text)
  cmake_path(GET header FILENAME name)
  string(APPEND SDK_HEADERS "      {\"${name}\", R\"sdk(${text})sdk\"},\n")
endforeach()
configure_file(plugins/sdk_headers.cpp.in sdk_headers.cpp @ONLY)
target_sources(litebed_jobs PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/sdk_headers.cpp)

set_source_files_properties(system/version.cpp PROPERTIES COMPILE_DEFINITIONS LITEBED_VERSION="${PROJECT_VERSION}")

# Built-in parts register themselves, so nothing refers to them and the linker has to be told to keep them.
target_link_libraries(litebed_jobs
  PUBLIC litebed_srouter fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,litebed_handlers> Boost::headers PkgConfig::LibArchive PkgConfig::XxHash
          pugixml::pugixml ${METIS_LIBRARY} ${CMAKE_DL_LIBS})
