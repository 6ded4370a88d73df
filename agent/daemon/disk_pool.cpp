#include "agent/daemon/disk_pool.hpp"

#include <csignal>
#include <map>

#include "agent/daemon/asio.hpp"
#include "io/log/log.hpp"

namespace litebed::agent {

struct DiskPool::Implementation {
  /// Exists while it has tasks that have not completed.
  struct Queue {
    asio::strand<asio::thread_pool::executor_type> strand;
    std::size_t tasks = 0;
  };

  Implementation(asio::io_context& context, std::size_t count, std::function<void()> callback)
      : loop(context), threads(count), on_change(std::move(callback)) {}

  asio::io_context& loop;
  asio::thread_pool threads;
  std::function<void()> on_change;
  std::map<std::string, Queue> queues;
};

DiskPool::DiskPool(asio::io_context& loop, std::size_t threads, std::function<void()> on_change) {
  // The threads inherit a mask that blocks all signals, so that none interrupts their system calls.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  ::pthread_sigmask(SIG_BLOCK, &all, &before);
  implementation_ = std::make_unique<Implementation>(loop, threads, std::move(on_change));
  ::pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

DiskPool::~DiskPool() { implementation_->threads.join(); }

void DiskPool::run(const std::string& queue, std::function<void()> work, Completion completion) {
  Implementation& pool = *implementation_;
  auto entry = pool.queues.find(queue);
  if (entry == pool.queues.end())
    entry = pool.queues.emplace(queue, Implementation::Queue{asio::make_strand(pool.threads)}).first;
  ++entry->second.tasks;
  asio::post(entry->second.strand, [&pool, entry, work = std::move(work),
                                    completion = std::move(completion)]() mutable {
    std::exception_ptr error;
    try {
      work();
    } catch (const std::exception& failure) {
      if (!completion) io::log_warning(failure.what());
      error = std::current_exception();
    }
    asio::post(pool.loop, [&pool, entry, error = std::move(error), completion = std::move(completion)] {
      if (--entry->second.tasks == 0) pool.queues.erase(entry);
      if (completion) completion(error);
      pool.on_change();
    });
  });
}

}  // namespace litebed::agent
