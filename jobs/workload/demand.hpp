#pragma once

#include "jobs/workload/popularity.hpp"
#include "jobs/workload/shot_noise.hpp"

namespace litebed::jobs {

/// Who asks for what, and when, in a generated workload.
struct Demand {
  enum class Arrivals : std::uint8_t { poisson, constant, gamma };
  struct Client {
    RouterId router;
    /// Above 0, in requests a second.
    double rate;
    /// Among `popularities`.
    std::uint32_t popularity = 0;
  };
  /// For a while, a share of all requests goes to a few objects.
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
  /// If there is one, it picks the objects.
  std::shared_ptr<const ShotNoise> shot_noise;
  std::vector<FlashCrowd> flash_crowds;
  std::uint64_t requests = 0;
  std::uint64_t seed = 0;

  [[nodiscard]] double total_rate() const;
  /// Each object's share of the requests of all clients, crowds aside.
  [[nodiscard]] std::vector<double> overall_popularity() const;
};

/// Times, clients and objects have a random stream each, so that changing one leaves the others as they are.
std::unique_ptr<srouter::RequestStream> generate_requests(std::shared_ptr<const Demand> demand);

}  // namespace litebed::jobs
