#include "support/moves.hpp"

#include <thread>

#include "runner/partition_run.hpp"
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

Result run_with_moves(const Json& job, const srouter::Placement& placement, srouter::PartitionId partitions,
                      int period) {
  LoadedJob loaded(job);
  const auto experiment = loaded->prepare(0);
  const results::Layout layout{placement, std::vector<std::string>(partitions, "here")};
  return results_of(*experiment, layout, [&](const Path& folder) {
    runner::Recorder recorder(*experiment, folder, runner::log_path(folder, "here"));
    srouter::SharedRoutes routes(experiment->scenario);
    std::vector<std::unique_ptr<runner::PartitionRun>> runs(partitions);
    for (std::atomic<bool> ended = false; !ended;) {
      for (srouter::PartitionId self = 0; self < partitions; ++self) {
        auto next =
            std::make_unique<runner::PartitionRun>(*experiment, layout, self, routes, recorder,
                                                   runner::PartitionRun::Options{.oversubscribed = true});
        if (runs[self]) next->take_over(runs[self]->save(), "here", srouter::local_time());
        runs[self] = std::move(next);
      }
      runner::ThreadExchange post(partitions, false);
      std::vector<std::jthread> threads;
      for (srouter::PartitionId self = 0; self < partitions; ++self) {
        threads.emplace_back([&, self] {
          PausingExchange exchange(post.exchange(self), period);
          ended = runs[self]->advance(exchange);
        });
      }
    }
    return runs[0]->finished_run().value();
  });
}

}  // namespace litebed::test
