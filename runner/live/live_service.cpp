#include "runner/live/live_service.hpp"

#include <csignal>

#include "runner/live/network_map.hpp"
#include "runner/live/run_link.hpp"
#include "srouter/partition/partition.hpp"

namespace litebed::runner {
namespace {

constexpr std::uint64_t kMostLogBytes = 8 << 10;

/// One partition's part of a RunSample.
struct SampleShare {
  srouter::PartitionSample sample;
  std::size_t routers = 0;
};

bool continue_share(SampleShare& share, const LivePartition& live, bool has_real_clock) {
  if (!live.partition.continue_sample(share.sample)) return false;
  share.routers = live.routers;
  share.sample.statistics.migrations = live.clock.migrations;
  if (has_real_clock)
    share.sample.statistics.clocks.push_back(
        {.partition = live.id, .lateness = live.clock.lateness, .host_delays = {}});
  return true;
}

RunSample join_shares(std::vector<SampleShare>& shares, const srouter::Graph& graph) {
  RunSample sum{.statistics = std::move(shares.front().sample.statistics)};
  sum.hits.resize(shares.front().sample.hits.size());
  for (auto& [sample, routers] : shares) {
    if (&sample != &shares.front().sample) sum.statistics.merge(std::move(sample.statistics));
    sum.own_routers += routers;
    std::ranges::transform(sum.hits, sample.hits, sum.hits.begin(), std::plus());
    sum.routers.insert(sum.routers.end(), sample.routers.begin(), sample.routers.end());
    sum.links.insert(sum.links.end(), sample.links.begin(), sample.links.end());
    for (const srouter::LinkCounts& busy : sample.busiest) {
      const auto link = static_cast<srouter::LinkId>(busy.link);
      sum.busiest.push_back(
          {graph.vid(graph.from(link)), graph.vid(graph.to(link)), busy.bytes, busy.dropped.total()});
    }
  }
  return sum;
}

}  // namespace

LiveService::LiveService(LiveRun& run, std::size_t partitions)
    : run_(run), tasks_(partitions), thread_([this](const std::stop_token& stop) { this->run(stop); }) {}

LiveService::~LiveService() {
  thread_.request_stop();
  tasks_.wake();
}

void LiveService::run(const std::stop_token& stop) {
  // A program may close its input.
  sigset_t broken_pipe;
  sigemptyset(&broken_pipe);
  sigaddset(&broken_pipe, SIGPIPE);
  ::pthread_sigmask(SIG_BLOCK, &broken_pipe, nullptr);
  for (;;) {
    tasks_.finish();
    const bool is_last_round = stop.stop_requested();
    std::unique_lock lock(mutex_);
    auto concluded = std::exchange(conclusions_, {});
    lock.unlock();
    for (auto& [ticket, reply] : concluded) answer(ticket, std::move(reply));
    if (is_last_round) return;
    while (const auto line = run_.parent.receive_line()) {
      const auto [number, text] = RunLink::split(*line);
      const std::uint64_t ticket = number;
      try {
        std::visit([&](const auto& request) { handle(ticket, request); }, from_line<LiveRequest>(text));
      } catch (const std::exception& error) {
        answer(ticket, refusal_for(error));
      }
    }
    std::vector<int> descriptors{tasks_.descriptor(), run_.parent.closed() ? -1 : run_.parent.descriptor()};
    const Time patience = programs_.maintain(descriptors);
    io::await_input(descriptors, run_.parent.has_unsent() ? std::chrono::milliseconds(2) : patience);
  }
}

void LiveService::answer(std::uint64_t ticket, LiveReply reply) {
  run_.parent.send_line(std::to_string(ticket) + " " + to_line(std::move(reply)));
}

bool LiveService::can_post(std::uint64_t ticket) {
  constexpr std::size_t kLongestBacklog = 32;
  if (!tasks_.are_served()) return answer(ticket, Starting{}), false;
  if (tasks_.backlog() >= kLongestBacklog) return answer(ticket, NoAnswer{}), false;
  return true;
}

void LiveService::handle(std::uint64_t ticket, const TakeSample& request) {
  const srouter::Graph& graph = *run_.experiment.scenario.graph;
  if (std::ranges::any_of(request.routers, [&](RouterId router) { return router >= graph.routers(); }) ||
      std::ranges::any_of(request.links, [&](srouter::LinkId link) { return link >= graph.links(); }))
    throw InputError("that map is of another network");
  if (!can_post(ticket)) return;
  const auto wanted = std::make_shared<const TakeSample>(request);
  const auto shares = std::make_shared<std::vector<SampleShare>>(
      tasks_.slots(), SampleShare{{wanted->routers, wanted->links}});
  const bool has_real_clock = run_.experiment.clock == jobs::Clock::real;
  tasks_.post(
      [shares, has_real_clock](std::size_t slot, const LivePartition& live) {
        return continue_share((*shares)[slot], live, has_real_clock);
      },
      [this, ticket, wanted, shares, &graph] {
        try {
          RunSample sample = join_shares(*shares, graph);
          sample.facts = run_.steerer.facts();
          sample.host = run_.host;
          if (wanted->with_history) {
            sample.events = run_.steerer.events_until(sample.statistics.end);
            if (std::filesystem::exists(run_.log)) sample.log = io::read_last_lines(run_.log, kMostLogBytes);
          }
          answer(ticket, std::move(sample));
        } catch (const std::exception& error) {
          answer(ticket, refusal_for(error));
        }
      });
}

void LiveService::handle(std::uint64_t ticket, const DescribeMap& request) {
  answer(ticket, map_of(*run_.experiment.topology, request.center));
}

void LiveService::handle(std::uint64_t ticket, const SteeringOrder& order) {
  const std::lock_guard lock(mutex_);
  orders_.emplace_back(ticket, order);
  ++waiting_orders_;
}

void LiveService::handle(std::uint64_t ticket, const StartProgram& request) {
  if (can_post(ticket)) programs_.start(request, std::bind_front(&LiveService::answer, this, ticket));
}

void LiveService::handle(std::uint64_t ticket, const PumpProgram& request) {
  answer(ticket, programs_.exchange(request));
}

void LiveService::handle(std::uint64_t ticket, const EndProgram& request) {
  programs_.end(request.session);
  answer(ticket, ProgramState{});
}

SteeringOrder LiveService::next_order() {
  const std::lock_guard lock(mutex_);
  return orders_.front().second;
}

void LiveService::conclude_order(LiveReply reply) {
  const std::lock_guard lock(mutex_);
  conclusions_.emplace_back(orders_.front().first, std::move(reply));
  orders_.pop_front();
  --waiting_orders_;
  tasks_.wake();
}

}  // namespace litebed::runner
