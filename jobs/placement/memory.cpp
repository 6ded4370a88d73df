#include "jobs/placement/memory.hpp"

#include <fmt/core.h>

#include "jobs/system/machine.hpp"
#include "jobs/text/quantities.hpp"

namespace litebed::jobs {

Bytes network_memory(double routers, double links) {
  return {static_cast<std::uint64_t>(160 * routers + 200 * links)};
}

Bytes catalog_memory(double objects) { return {static_cast<std::uint64_t>(40 * objects)}; }

void refuse_unless_fits(Bytes needed, const Setting& blamed) {
  static const Bytes available = usable_memory();
  if (needed <= available) return;
  blamed.fail(fmt::format("this needs about {} of memory, and the machine has {}", to_text(needed),
                          to_text(available)));
}

}  // namespace litebed::jobs
