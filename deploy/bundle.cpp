#include "deploy/bundle.hpp"

#include <map>

#include <link.h>
#include <sys/auxv.h>
#include <sys/utsname.h>

#include "io/system/digest.hpp"
#include "io/system/machine.hpp"
#include "jobs/plugins/python.hpp"
#include "jobs/settings/job_folder.hpp"

namespace litebed::deploy {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kLauncher = R"sh(#!/bin/sh
here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd -P)
export LITEBED_LAUNCHER="$here/litebed" GCONV_PATH="$here/gconv"
if [ ! -x "$here/lib/litebed-loader" ]; then
  echo "programs cannot run from $here, which seems to be mounted noexec" >&2
  exit 126
fi
# The program's own search path may lead to other libraries on this host.
exec "$here/lib/litebed-loader" --inhibit-rpath '' --library-path "$here/lib" "$here/lib/litebed" "$@"
)sh";

/// The encodings that users' text files may have. The host's own converters may not suit our C library.
constexpr std::string_view kConverters = R"(module UTF-32LE// INTERNAL UTF-32 1
module UTF-32BE// INTERNAL UTF-32 1
module UTF-16LE// INTERNAL UTF-16 1
module UTF-16BE// INTERNAL UTF-16 1
module CP1252// INTERNAL CP1252 1

)";

/// By their names in the bundle.
std::map<Path, Path> loaded_files() {
  std::map<Path, Path> files{{"lib/litebed", "/proc/self/exe"}};
  const auto add = [](dl_phdr_info* library, std::size_t /*size*/, void* all) {
    const Path path = library->dlpi_name;
    const Path name = library->dlpi_addr == ::getauxval(AT_BASE) ? "litebed-loader" : path.filename();
    if (path.is_absolute()) static_cast<std::map<Path, Path>*>(all)->emplace("lib" / name, path);
    return 0;
  };
  ::dl_iterate_phdr(add, &files);
  if (files.contains("lib/libc.so.6")) {
    const Path c_library = files["lib/libc.so.6"].parent_path();
    const auto add_if_present = [&](const Path& name, const Path& source) {
      if (fs::exists(source)) files.emplace(name, source);
    };
    // A plugin may need these parts of the C library, and the host's would not suit ours.
    for (const char* name : {"libm.so.6", "libpthread.so.0", "libdl.so.2", "librt.so.1", "libutil.so.1"})
      add_if_present(Path("lib") / name, c_library / name);
    for (const char* name : {"gconv/UTF-16.so", "gconv/CP1252.so", "gconv/UTF-32.so"})
      add_if_present(name, c_library / name);
  }
  return files;
}

/// The interpreter is the host's own.
void add_python_package(const Path& folder) {
  const Path package = jobs::python_package();
  if (package.empty()) return;
  fs::create_directories(folder);
  for (const fs::directory_entry& entry : fs::directory_iterator(package)) {
    if (entry.is_regular_file()) io::copy_file(entry, folder / entry.path().filename());
  }
}

}  // namespace

std::string write_bundle(const Path& folder) {
  if (const Path launcher = io::environment("LITEBED_LAUNCHER"); !launcher.empty()) {
    io::copy_folder(launcher.parent_path(), folder);
  } else {
    fs::create_directories(folder / "lib");
    fs::create_directories(folder / "gconv");
    for (const auto& [name, source] : loaded_files()) io::copy_file(source, folder / name);
    add_python_package(folder / "lib/python/litebed");
    io::write_file(folder / "gconv/gconv-modules", kConverters);
    io::write_file(folder / "litebed", kLauncher);
    fs::permissions(folder / "litebed", fs::perms::owner_exec, fs::perm_options::add);
  }
  io::Digest digest;
  for (const Path& file : jobs::visible_files(folder)) digest.add(file.string()).add_file(folder / file);
  return digest.hex().substr(0, 16);
}

std::string own_platform() {
  utsname system{};
  ::uname(&system);
  return std::string(system.sysname) + " " + system.machine;
}

}  // namespace litebed::deploy
