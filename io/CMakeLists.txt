litebed_folder(io STATIC)
set_source_files_properties(system/version.cpp PROPERTIES COMPILE_DEFINITIONS LITEBED_VERSION="${PROJECT_VERSION}")
litebed_embed(litebed_io
  sdk ${PROJECT_SOURCE_DIR}/srouter/include
  starter ${PROJECT_SOURCE_DIR}/jobs/examples/starter
  python_starter ${PROJECT_SOURCE_DIR}/jobs/examples/python_starter
  report ${PROJECT_SOURCE_DIR}/results/report/assets
  watch ${PROJECT_SOURCE_DIR}/agent/watch/assets)
target_link_libraries(litebed_io
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE Boost::headers Iconv::Iconv PkgConfig::Icu PkgConfig::LibArchive PkgConfig::XxHash spdlog::spdlog ZLIB::ZLIB)
