#include "cli/outcome.hpp"

#include "agent/client/client.hpp"
#include "cli/terminal.hpp"
#include "io/input_error.hpp"
#include "io/system/interruption.hpp"
#include "runner/crash_report.hpp"

namespace litebed::cli {

Status run_and_report(Command& command) {
  jobs::report_crashes_to(fileno(stderr));
  const auto fail = [](Status status, const std::string& cause) {
    tell(jobs::interrupted() ? "interrupted" : "error", jobs::interrupted() ? "" : cause);
    return jobs::interrupted() ? kInterrupted : status;
  };
  try {
    const Status status = command.run();
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      jobs::throw_errno("cannot write to standard output");
    return status;
  } catch (const jobs::InputError& error) {
    return fail(kBadInput, error.what());
  } catch (const agent::Unreachable& error) {
    return fail(kUnreachable, error.what());
  } catch (const std::bad_alloc&) {
    return fail(kFailed, "out of memory");
  } catch (const std::exception& error) {
    return fail(kFailed, error.what());
  }
}

}  // namespace litebed::cli
