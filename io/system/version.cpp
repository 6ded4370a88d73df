#include "io/system/version.hpp"

#include <span>

#include <link.h>

namespace litebed::io {
namespace {

/// Appends the program's note segments, of which the build id is one, to the string `notes`.
int append_notes(dl_phdr_info* program, std::size_t /*size*/, void* notes) {
  for (const auto& segment : std::span(program->dlpi_phdr, program->dlpi_phnum)) {
    if (segment.p_type != PT_NOTE) continue;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives the address as a number
    const auto* start = reinterpret_cast<const char*>(program->dlpi_addr + segment.p_vaddr);
    static_cast<std::string*>(notes)->append(start, segment.p_memsz);
  }
  return 1;  // the program comes first, before its libraries
}

}  // namespace

const char* version() { return LITEBED_VERSION; }

std::string build_id() {
  std::string notes;
  ::dl_iterate_phdr(append_notes, &notes);
  return notes;
}

}  // namespace litebed::io
