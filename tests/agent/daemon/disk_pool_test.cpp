#include "agent/daemon/disk_pool.hpp"

#include <future>

#include "agent/daemon/asio.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(DiskPool, KeepsTheOrderWithinAQueueAndLetsOthersPassOneThatIsStuck) {
  boost::asio::io_context loop;
  const auto keep_running = boost::asio::make_work_guard(loop);
  std::promise<void> release;
  const std::future<void> released = release.get_future();
  std::vector<std::string> completed;
  agent::DiskPool pool(loop, 2, [&] {
    if (completed.size() == 1) release.set_value();
    if (completed.size() == 4) loop.stop();
  });
  const auto note = [&](const std::string& name) {
    return [&completed, name](const std::exception_ptr& error) {
      completed.push_back(error ? name + " failed" : name);
    };
  };
  pool.run(
      "stuck", [&] { released.wait_for(std::chrono::seconds(30)); }, note("first"));
  pool.run(
      "stuck", [] { throw std::runtime_error("broken"); }, note("second"));
  pool.run(
      "stuck", [] {}, note("third"));
  pool.run(
      "free", [] {}, note("other"));
  loop.run();
  EXPECT_THAT(completed, ElementsAre("other", "first", "second failed", "third"));
}

}  // namespace
}  // namespace litebed::test
