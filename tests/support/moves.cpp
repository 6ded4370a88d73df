#include "support/moves.hpp"

#include <thread>

#include "runner/thread_exchange.hpp"

namespace litebed::test {
namespace {

/// Asks for a pause every so often.
class PausingExchange final : public srouter::Exchange {
 public:
  PausingExchange(Exchange& inner, int period) : inner_(inner), period_(period) {}
  [[nodiscard]] srouter::PartitionId self() const override { return inner_.self(); }
  [[nodiscard]] srouter::PartitionId partitions() const override { return inner_.partitions(); }
  void send(srouter::PartitionId to, std::string bytes) override { inner_.send(to, std::move(bytes)); }
  std::optional<srouter::PartitionMessage> receive() override { return inner_.receive(); }
  std::vector<int> wait(Time longest, std::span<const int> descriptors) override {
    return inner_.wait(longest, descriptors);
  }
  bool pause_wanted() override { return ++calls_ == period_; }

 private:
  Exchange& inner_;
  int period_;
  int calls_ = 0;
};

}  // namespace

bool advance_all(const PartitionRuns& runs, int period) {
  const auto partitions = static_cast<srouter::PartitionId>(runs.size());
  runner::ThreadExchange post(partitions, false);
  std::atomic<bool> ended = false;
  std::vector<std::jthread> threads;
  for (srouter::PartitionId self = 0; self < partitions; ++self) {
    threads.emplace_back([&, self] {
      PausingExchange exchange(post.exchange(self), period);
      ended = runs[self]->advance(exchange);
    });
  }
  threads.clear();
  return ended;
}

Result run_with_moves(const Json& job, const srouter::Placement& placement, srouter::PartitionId partitions,
                      int period, const std::vector<RouterId>& split_off, const Files& files) {
  LoadedJob loaded(job, files);
  const auto experiment = loaded->prepare(0);
  results::Layout layout{placement, std::vector<std::string>(partitions, "here")};
  return results_of(*experiment, layout, [&](const Path& folder) {
    runner::Recorder recorder(*experiment, folder, runner::log_path(folder, "here"));
    srouter::SharedRoutes routes(experiment->scenario);
    const auto build = [&](std::size_t self) {
      return std::make_unique<runner::PartitionRun>(
          *experiment, layout, static_cast<srouter::PartitionId>(self), routes, recorder,
          runner::PartitionRun::Options{.oversubscribed = true, .shares_process = true});
    };
    PartitionRuns runs;
    while (runs.size() < partitions) runs.push_back(build(runs.size()));
    for (std::size_t pause = 0; !advance_all(runs, period); ++pause) {
      for (std::size_t self = 0; self < runs.size(); ++self) {
        auto next = build(self);
        next->take_over(runs[self]->save(), "here", srouter::local_time());
        runs[self] = std::move(next);
      }
      if (pause >= split_off.size()) continue;
      const srouter::PartitionId old = layout.placement[split_off[pause]];
      if (std::count(layout.placement.begin(), layout.placement.end(), old) == 1) continue;
      layout.split(old, {split_off[pause]});
      for (const auto& run : runs) run->on_layout_split();
      runs.push_back(build(runs.size()));
      runs.back()->take_over_split(runs[old]->save_split(), "here", srouter::local_time());
    }
    return runs[0]->finished_run().value();
  });
}

}  // namespace litebed::test
