litebed_folder(jobs STATIC)

litebed_embed(litebed_jobs
  sdk ${PROJECT_SOURCE_DIR}/srouter/include
  starter ${CMAKE_CURRENT_SOURCE_DIR}/examples/starter
  report ${CMAKE_CURRENT_SOURCE_DIR}/report/assets)

set_source_files_properties(system/version.cpp PROPERTIES COMPILE_DEFINITIONS LITEBED_VERSION="${PROJECT_VERSION}")

# Built-in parts register themselves, so nothing refers to them and the linker has to be told to keep them.
target_link_libraries(litebed_jobs
  PUBLIC litebed_srouter fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,litebed_handlers> Boost::headers PkgConfig::LibArchive PkgConfig::XxHash
          pugixml::pugixml ${METIS_LIBRARY} ${CMAKE_DL_LIBS})
