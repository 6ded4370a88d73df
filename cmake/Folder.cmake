# Makes the current folder's sources the target litebed_<folder>.
#
# Headers are included by their path from the root, but the root is not on the include path. Each folder is
# reached through a link in a directory of its own, so a folder sees only the folders that it links to.
function(litebed_folder folder type)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/jobs/examples/")
  add_library(litebed_${folder} ${type} ${sources})
  set(include_root ${CMAKE_BINARY_DIR}/include_roots/${folder}.d)
  file(MAKE_DIRECTORY ${include_root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/${folder} SYMBOLIC)
  target_include_directories(litebed_${folder} PUBLIC ${include_root})
endfunction()
