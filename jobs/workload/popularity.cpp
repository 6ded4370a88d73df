#include "jobs/workload/popularity.hpp"

#include <cmath>
#include <numeric>

#include <boost/random/exponential_distribution.hpp>

namespace litebed::jobs {
namespace {

class PoissonRequests final : public srouter::RequestStream {
 public:
  PoissonRequests(std::shared_ptr<const Popularity> popularity, std::vector<RouterId> clients,
                  double rate_each, std::uint64_t total, std::uint64_t seed)
      : popularity_(std::move(popularity)),
        clients_(std::move(clients)),
        gap_ns_(rate_each * static_cast<double>(clients_.size()) / 1e9),
        remaining_(total),
        for_times_(seed, 0, "request times"),
        for_clients_(seed, 0, "request clients"),
        for_objects_(seed, 0, "request objects") {}

  std::size_t read(std::span<srouter::Request> batch) override {
    batch = batch.first(std::min<std::uint64_t>(batch.size(), remaining_));
    remaining_ -= batch.size();
    for (srouter::Request& request : batch) {
      fraction_ns_ += gap_ns_(for_times_);
      const auto whole = static_cast<Time::rep>(fraction_ns_);
      fraction_ns_ -= static_cast<double>(whole);
      // Only an endless stream gets this far, and its run has a duration.
      now_ = std::min(now_ + Time(whole), kNever / 2);
      request.time = now_;
      request.client = clients_[for_clients_.below(clients_.size())];
    }
    // In a loop of their own, the table's cache misses overlap.
    for (srouter::Request& request : batch) request.object = popularity_->draw(for_objects_);
    return batch.size();
  }

  void transfer(State& state) override {
    state(remaining_, for_times_, for_clients_, for_objects_, now_, fraction_ns_);
  }

 private:
  std::shared_ptr<const Popularity> popularity_;
  std::vector<RouterId> clients_;
  boost::random::exponential_distribution<double> gap_ns_;
  std::uint64_t remaining_;
  Random for_times_;
  Random for_clients_;
  Random for_objects_;
  Time now_{};
  double fraction_ns_ = 0;
};

}  // namespace

std::shared_ptr<const Popularity> Popularity::zipf(std::size_t objects, double exponent) {
  std::vector<double> weights(objects);
  for (std::size_t rank = 1; rank <= objects; ++rank)
    weights[rank - 1] = std::pow(static_cast<double>(rank), -exponent);
  return std::make_shared<Popularity>(std::move(weights));
}

Popularity::Popularity(std::vector<double> weights) : columns_(weights.size()) {
  const double total = std::accumulate(weights.rbegin(), weights.rend(), 0.0);
  std::vector<double> height(weights.size());
  std::vector<ObjectId> low;
  std::vector<ObjectId> high;
  for (ObjectId object = 0; object < weights.size(); ++object) {
    weights[object] /= total;
    height[object] = weights[object] * static_cast<double>(weights.size());
    (height[object] < 1 ? low : high).push_back(object);
    columns_[object] = {0, object};
  }
  // Each low column is filled up from a high one, which may then be low itself.
  while (!low.empty() && !high.empty()) {
    const ObjectId filled = low.back();
    const ObjectId donor = high.back();
    low.pop_back();
    columns_[filled] = {static_cast<std::uint32_t>(height[filled] * 0x1p32), donor};
    height[donor] = std::max(0.0, height[donor] - (1 - height[filled]));
    if (height[donor] < 1) {
      high.pop_back();
      low.push_back(donor);
    }
  }
  facts_ = std::make_shared<srouter::ObjectFacts>(srouter::ObjectFacts{std::move(weights), {}, {}});
}

std::unique_ptr<srouter::RequestStream> poisson_requests(std::shared_ptr<const Popularity> popularity,
                                                         std::vector<RouterId> clients, double rate_each,
                                                         std::uint64_t total, std::uint64_t seed) {
  return std::make_unique<PoissonRequests>(std::move(popularity), std::move(clients), rate_each, total, seed);
}

}  // namespace litebed::jobs
