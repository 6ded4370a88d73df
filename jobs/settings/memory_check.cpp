#include "jobs/settings/memory_check.hpp"

#include <fmt/core.h>

#include "io/system/machine.hpp"
#include "jobs/settings/quantities.hpp"

namespace litebed::jobs {
void refuse_unless_fits(Bytes needed, const Setting& error_at) {
  static const Bytes available{io::usable_memory()};
  if (needed <= available) return;
  error_at.fail(fmt::format("this needs about {} of memory, and the machine has {}", to_text(needed),
                            to_text(available)));
}

}  // namespace litebed::jobs
