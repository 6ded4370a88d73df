litebed_folder(jobs STATIC)

# Built-in parts register themselves, so nothing refers to them and the linker has to be told to keep them.
target_link_libraries(litebed_jobs
  PUBLIC litebed_io litebed_srouter
  PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,litebed_handlers> Boost::headers PkgConfig::XxHash pugixml::pugixml
          ${CMAKE_DL_LIBS})
