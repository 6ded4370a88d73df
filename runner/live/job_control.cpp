#include "runner/live/job_control.hpp"

#include <fmt/format.h>
#include <sys/socket.h>

#include "io/system/interruption.hpp"
#include "io/system/local_socket.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::runner {

JobControl::JobControl(const Path& results, jobs::Job& job, std::optional<std::size_t> shard)
    : job_(job),
      is_shard_(shard.has_value()),
      path_(results / (std::string(kSocketName) + (shard ? std::to_string(*shard) : ""))) {
  try {
    listener_ = io::listen_locally(path_);
  } catch (const std::system_error& error) {
    job.notice(fmt::format("`status`, `steer` and `stop` cannot reach this run: {}", error.what()));
  }
}

JobControl::~JobControl() {
  std::error_code ignored;
  if (listener_.get() >= 0) std::filesystem::remove(path_, ignored);
}

io::Descriptor JobControl::open_link(std::size_t run) {
  auto [own, childs] = io::open_socket_pair();
  links_.insert_or_assign(run, RunLink(std::move(own)));
  return std::move(childs);
}

void JobControl::close_link(std::size_t run) { links_.extract(run).mapped().give_up(); }

void JobControl::note_failure(const std::string& run, const std::string& error) {
  const std::lock_guard lock(errors_mutex_);
  errors_[run] = error;
}

void JobControl::serve(Time longest) {
  std::vector<int> descriptors{listener_.get()};
  for (const auto& [run, link] : links_) descriptors.push_back(link.descriptor());
  for (const auto& [number, connection] : connections_) {
    if (connection.stage == Connection::Stage::reading)
      descriptors.push_back(connection.channel.descriptor());
    if (connection.channel.has_unsent()) longest = std::chrono::milliseconds(2);
  }
  io::interruptible_sleep(longest, std::move(descriptors));
  accept();
  for (auto& [run, link] : links_) link.poll();
  for (auto entry = connections_.begin(); entry != connections_.end();) {
    const bool is_finished = advance(entry->first, entry->second);
    // A run that was forked meanwhile has the socket open too.
    if (is_finished) ::shutdown(entry->second.channel.descriptor(), SHUT_RDWR);
    entry = is_finished ? connections_.erase(entry) : std::next(entry);
  }
}

void JobControl::accept() {
  constexpr std::size_t kMostConnections = 64;
  constexpr std::size_t kLongestRequest = 1 << 20;
  io::Descriptor socket = io::accept_locally(listener_);
  if (socket.get() < 0) return;
  if (connections_.size() >= kMostConnections) connections_.begin()->second.deadline = {};
  connections_.emplace(++accepted_, Connection{io::LineChannel(std::move(socket), kLongestRequest),
                                               srouter::local_time() + std::chrono::seconds(5)});
}

bool JobControl::advance(std::uint64_t number, Connection& connection) {
  using Stage = Connection::Stage;
  connection.channel.flush();
  if (const auto line =
          connection.stage == Stage::reading ? connection.channel.receive_line() : std::nullopt) {
    connection.stage = Stage::waiting;
    connection.deadline = kNever;
    try {
      std::visit([&](auto request) { handle(number, std::move(request)); }, from_line<ControlRequest>(*line));
    } catch (const std::exception& error) {
      reply(number, to_line(LiveReply(refusal_for(error))));
    }
  }
  return connection.channel.closed() || srouter::local_time() > connection.deadline ||
         (connection.stage == Stage::answered && !connection.channel.has_unsent());
}

void JobControl::reply(std::uint64_t number, std::string_view line) {
  const auto found = connections_.find(number);
  if (found == connections_.end()) return;
  found->second.channel.send_line(line);
  found->second.stage = Connection::Stage::answered;
  found->second.deadline = srouter::local_time() + std::chrono::seconds(5);
}

void JobControl::handle(std::uint64_t number, ListLiveRuns /*request*/) {
  RunListing listing{job_.name(), job_.sweep().runs()};
  for (const auto& [run, link] : links_) listing.active[run] = {0};
  for (const LiveJob::Run& run :
       cluster_ != nullptr ? cluster_->overview().runs : std::vector<LiveJob::Run>()) {
    // One that has ended there has yet to be collected.
    if (run.phase == LiveJob::Phase::running || run.phase == LiveJob::Phase::done)
      listing.active[run.index] = run.processes;
  }
  const std::lock_guard lock(errors_mutex_);
  listing.errors = errors_;
  reply(number, to_line(LiveReply(std::move(listing))));
}

void JobControl::handle(std::uint64_t number, StopRuns /*request*/) {
  refuse_if_shard();
  is_stopped_ = true;
  for (auto& [run, link] : links_) link.ask_to_stop();
  if (cluster_ != nullptr) cluster_->stop();
  handle(number, ListLiveRuns{});
}

void JobControl::handle(std::uint64_t number, AskProcess request) {
  if (std::holds_alternative<SteeringOrder>(request.request)) refuse_if_shard();
  if (cluster_ != nullptr)
    return reply(number, to_line(cluster_->ask(request.run, request.process, std::move(request.request))));
  const auto link = links_.find(request.run);
  if (link == links_.end()) return reply(number, "");
  link->second.ask(to_line(std::move(request.request)), std::bind_front(&JobControl::reply, this, number));
}

void JobControl::refuse_if_shard() const {
  if (is_shard_)
    throw InputError(
        "the runs of --shard cannot be steered or stopped, since all shards must have the same job");
}

}  // namespace litebed::runner
