#include "agent/daemon/worker_processes.hpp"

#include <csignal>

#include <fmt/format.h>

#include "agent/daemon/asio.hpp"
#include "agent/state/settings.hpp"
#include "agent/worker/channel.hpp"
#include "io/log/log.hpp"
#include "io/system/child_process.hpp"
#include "io/system/machine.hpp"

namespace litebed::agent {

/// One worker. Pending operations share it, and do nothing once it is `stopped`.
struct WorkerProcesses::Process {
  std::string job;
  Handlers handlers;
  asio::local::stream_protocol::socket socket;
  /// The loop may use it only from `running` until `stopped`. Before and after, the pool does.
  std::shared_ptr<std::optional<io::ChildProcess>> child =
      std::make_shared<std::optional<io::ChildProcess>>();
  std::string unread{};
  std::string queued{};
  /// Must not change while a write is under way.
  std::string sending{};
  bool running = false;
  bool end_of_input = false;
  bool stopped = false;
};

WorkerProcesses::~WorkerProcesses() {
  while (!processes_.empty()) WorkerProcesses::stop(processes_.begin()->first);
}

void WorkerProcesses::start(const std::string& job, Handlers handlers) {
  const auto process = std::make_shared<Process>(
      Process{job, std::move(handlers), asio::local::stream_protocol::socket(loop_)});
  processes_[job] = process;
  const auto own_end = std::make_shared<io::Descriptor>();
  const auto launch = [folder = folder_, job, child = process->child, own_end] {
    io::Descriptor other_end;
    std::tie(*own_end, other_end) = io::open_socket_pair();
    std::vector<std::string> command = io::own_command();
    command.insert(command.end(), {"worker", folder, job});
    *child = io::ChildProcess::start(command, {.output = agent_log(folder), .input = other_end.get()});
    io::log_info(fmt::format("started the worker for job {} as process {}", job, (*child)->pid()));
  };
  pool_.run("worker of " + job, launch, [this, process, own_end](const std::exception_ptr& error) {
    if (!error) process->socket.assign({}, own_end->release());
    if (!process->stopped) on_started(process, error);
  });
}

void WorkerProcesses::on_started(const ProcessPointer& process, const std::exception_ptr& error) {
  try {
    if (error) std::rethrow_exception(error);
  } catch (const std::exception& failure) {
    stop(process->job);
    return process->handlers.on_start_failed(failure.what());
  }
  process->running = true;
  write_queued(process);
  read_next(process);
  check_exit(process);  // SIGCHLD may have come already
}

void WorkerProcesses::send(const std::string& job, const WorkerRequest& request) {
  const ProcessPointer& process = processes_.at(job);
  process->queued += encode(request) + "\n";
  write_queued(process);
}

void WorkerProcesses::write_queued(const ProcessPointer& process) {
  if (!process->running || process->stopped || !process->sending.empty() || process->queued.empty()) return;
  std::swap(process->sending, process->queued);
  // A write fails only if the worker has ended, which check_exit() reports.
  asio::async_write(process->socket, asio::buffer(process->sending),
                    [this, process](const AsioError& /*error*/, std::size_t /*size*/) {
                      process->sending.clear();
                      write_queued(process);
                    });
}

void WorkerProcesses::read_next(const ProcessPointer& process) {
  asio::async_read_until(
      process->socket, asio::dynamic_buffer(process->unread), '\n',
      [this, process](const AsioError& error, std::size_t size) {
        if (process->stopped) return;
        if (error) {
          process->end_of_input = true;
          return check_exit(process);
        }
        try {
          process->handlers.on_event(decode<WorkerEvent>(std::string_view(process->unread).substr(0, size)));
        } catch (const std::exception& failure) {
          io::log_warning(
              fmt::format("dropped a message from the worker for job {}: {}", process->job, failure.what()));
        }
        process->unread.erase(0, size);
        read_next(process);
        on_change_();
      });
}

void WorkerProcesses::reap() {
  for (const auto& [job, process] : std::map(processes_)) check_exit(process);
}

void WorkerProcesses::check_exit(const ProcessPointer& process) {
  const auto exit = process->running && !process->stopped ? (*process->child)->poll() : std::nullopt;
  if (!exit) return;
  if (!process->end_of_input) {
    // Its last events are read first. This ends the input after them, even if another process has the socket
    // open.
    AsioError ignored;
    process->socket.shutdown(asio::socket_base::shutdown_receive, ignored);
    return;
  }
  stop(process->job);
  process->handlers.on_exit(exit->describe());
  on_change_();
}

void WorkerProcesses::stop(const std::string& job) {
  const ProcessPointer process = processes_.extract(job).mapped();
  process->stopped = true;
  if (process->running) (*process->child)->send(SIGKILL);
  process->socket.close();
  pool_.run("worker of " + process->job,
            [child = process->child, scratch = FileStore(folder_).scratch(process->job)] {
              child->reset();
              std::error_code ignored;
              std::filesystem::remove_all(scratch, ignored);
            });
}

std::vector<pid_t> WorkerProcesses::pids() const {
  std::vector<pid_t> pids;
  for (const auto& [job, process] : processes_) {
    if (process->running) pids.push_back((*process->child)->pid());
  }
  return pids;
}

}  // namespace litebed::agent
