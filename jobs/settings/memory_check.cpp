#include "jobs/settings/memory_check.hpp"

#include <fmt/core.h>

#include "io/system/machine.hpp"
#include "jobs/settings/quantities.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::jobs {
namespace {

constexpr double kCountBytes = sizeof(srouter::ObjectCounts);

}  // namespace

Bytes network_memory(double routers, double links) {
  return {static_cast<std::uint64_t>(160 * routers + 200 * links)};
}

Bytes catalog_memory(double objects, std::size_t popularities) {
  // Making a popularity takes as much again for a while.
  return {static_cast<std::uint64_t>(objects * (kCountBytes + 16 * static_cast<double>(popularities + 1)))};
}

Bytes thread_memory(double routers, double links, double objects) {
  // Its counts of the objects are copied at the end.
  return {static_cast<std::uint64_t>(80 * routers + 100 * links + 2 * kCountBytes * objects)};
}

void refuse_unless_fits(Bytes needed, const Setting& error_at) {
  static const Bytes available{io::usable_memory()};
  if (needed <= available) return;
  error_at.fail(fmt::format("this needs about {} of memory, and the machine has {}", to_text(needed),
                            to_text(available)));
}

}  // namespace litebed::jobs
