#include "cli/error_handling.hpp"

#include "agent/client/client.hpp"
#include "cli/terminal.hpp"
#include "io/input_error.hpp"
#include "io/system/interruption.hpp"
#include "runner/crash_report.hpp"

namespace litebed::cli {

Status run_and_catch_errors(Command& command) {
  runner::report_crashes_to(fileno(stderr));
  const auto fail = [](Status status, const std::string& cause) {
    print_message(io::interrupted() ? "interrupted" : "error", io::interrupted() ? "" : cause);
    return io::interrupted() ? kInterrupted : status;
  };
  std::error_code no_such_folder;
  io::TemporaryFolder::remove_abandoned(std::filesystem::temp_directory_path(no_such_folder));
  try {
    if (command.json) reserve_standard_output();
    const Status status = command.run();
    confirm_standard_output();
    return status;
  } catch (const InputError& error) {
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
