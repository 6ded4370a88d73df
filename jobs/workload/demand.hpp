#pragma once

#include "jobs/workload/popularity.hpp"
#include "jobs/workload/shot_noise.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// A synthetic workload: which clients request which objects, and at what rate. It is only a description,
/// which generate_requests turns into requests and the analytical models read directly.
struct Demand {
  /// The distribution of the time between a client's requests: exponential, constant or gamma.
  enum class Arrivals : std::uint8_t { poisson, constant, gamma };
  struct Client {
    RouterId router;
    /// In requests a second; above 0.
    double rate;
    /// An index into `popularities`.
    std::uint32_t popularity = 0;
    /// It makes no request before this time.
    Time start{};
  };
  /// From `from` to `until`, the fraction `share` of all requests goes evenly to `objects`. The total rate
  /// stays.
  struct FlashCrowd {
    Time from;
    Time until;
    double share;
    std::vector<ObjectId> objects;
  };

  std::vector<Client> clients;
  Arrivals arrivals = Arrivals::poisson;
  double gamma_shape = 1;
  std::vector<std::shared_ptr<const Popularity>> popularities;
  /// If it is set, it draws the objects instead of `popularities`.
  std::shared_ptr<const ShotNoise> shot_noise;
  std::vector<FlashCrowd> flash_crowds;
  /// How many requests to generate, the warm-up included.
  std::uint64_t requests = 0;
  std::uint64_t seed = 0;

  [[nodiscard]] double total_rate() const;
  /// How many requests the clients that start late would have made before they do.
  [[nodiscard]] double requests_before_start() const;
  /// Each object's share of the requests of all clients, without flash crowds.
  [[nodiscard]] srouter::ObjectFacts overall_popularity() const;
};

/// The same Demand always gives the same requests. Times, clients and objects each have their own random
/// stream, so that changing the popularity, for example, changes no request's time.
std::unique_ptr<srouter::RequestStream> generate_requests(std::shared_ptr<const Demand> demand);

}  // namespace litebed::jobs
