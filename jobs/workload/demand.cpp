#include "jobs/workload/demand.hpp"

#include <algorithm>
#include <map>

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>

namespace litebed::jobs {
namespace {

/// A time with fractions of a nanosecond, so that rounding errors do not accumulate over many gaps.
struct PreciseTime {
  Time whole{};
  double fraction_ns = 0;

  void add(double nanoseconds) {
    // The limits prevent overflow. Only an endless stream reaches them, after its run's duration.
    fraction_ns = std::min(fraction_ns + nanoseconds, 2e18);
    const auto step = static_cast<Time::rep>(fraction_ns);
    fraction_ns -= static_cast<double>(step);
    whole = std::min(whole + Time(step), kNever / 2);
  }
};

/// The requests of a Demand, in order of time. Each request is made in four steps:
/// 1. Draw its time and client. Poisson clients merge into one Poisson process; other clients each have their
/// next arrival in a heap.
/// 2. Draw its object, from the client's popularity or from the shot-noise model.
/// 3. During a flash crowd, replace the object with one of the crowd's, for the crowd's share of the
/// requests.
/// 4. Leave it out if its client has not started yet. A client's start therefore changes no other's requests.
class GeneratedRequests final : public srouter::RequestStream {
 public:
  explicit GeneratedRequests(std::shared_ptr<const Demand> demand)
      : demand_(std::move(demand)),
        gap_ns_(demand_->total_rate() / 1e9),
        remaining_(demand_->requests),
        time_random_(demand_->seed, 0, "request times"),
        client_random_(demand_->seed, 0, "request clients"),
        object_random_(demand_->seed, 0, "request objects"),
        crowd_random_(demand_->seed, 0, "request crowds") {
    std::vector<double> rates;
    for (const Demand::Client& client : demand_->clients) {
      rates.push_back(client.rate);
      if (client.start > Time::zero()) starts_[client.router] = client.start;
      last_start_ = std::max(last_start_, client.start);
    }
    if (demand_->arrivals == Demand::Arrivals::poisson) {
      if (std::count(rates.begin(), rates.end(), rates.front()) != std::ssize(rates))
        by_rate_.emplace(std::move(rates));
      return;
    }
    // Start each client in steady state: at a uniform point of a gap that is drawn in proportion to its
    // length.
    for (std::uint32_t client = 0; client < rates.size(); ++client) {
      const double share = time_random_.uniform();
      next_arrivals_.emplace_back(NextArrival{{}, client}).at.add(share * draw_gap_ns(client, 1));
    }
    std::make_heap(next_arrivals_.begin(), next_arrivals_.end());
  }

  std::size_t read(std::span<srouter::Request> batch) override {
    batch = batch.first(std::min<std::uint64_t>(batch.size(), remaining_));
    const auto is_early = [this](const srouter::Request& request) {
      const auto start = starts_.find(request.client);
      return start != starts_.end() && request.time < start->second;
    };
    std::size_t count = 0;
    while (count < batch.size()) {
      const std::span<srouter::Request> rest = batch.subspan(count);
      draw(rest);
      const auto end =
          rest.front().time < last_start_ ? std::remove_if(rest.begin(), rest.end(), is_early) : rest.end();
      count += static_cast<std::size_t>(end - rest.begin());
    }
    remaining_ -= count;
    return count;
  }

  void transfer(State& state) override {
    state(remaining_, time_random_, client_random_, object_random_, crowd_random_, now_, next_arrivals_);
  }

 private:
  struct NextArrival {
    PreciseTime at;
    std::uint64_t client;
    /// Reversed, so that the heap has the earliest arrival on top.
    bool operator<(const NextArrival& other) const {
      return std::pair(at.whole, client) > std::pair(other.at.whole, other.client);
    }
  };

  void draw(std::span<srouter::Request> batch) {
    for (srouter::Request& request : batch) {
      request.client = next_arrivals_.empty() ? next_poisson_client() : next_scheduled_client();
      request.time = now_.whole;
    }
    // Objects are drawn in a separate loop, so that the CPU cache misses in the popularity table overlap.
    for (srouter::Request& request : batch) {
      const Demand::Client& client = demand_->clients[request.client];
      request.client = client.router;
      request.object = demand_->shot_noise ? demand_->shot_noise->draw(request.time, object_random_)
                                           : demand_->popularities[client.popularity]->draw(object_random_);
    }
    if (!demand_->flash_crowds.empty())
      std::for_each(batch.begin(), batch.end(),
                    [this](srouter::Request& request) { apply_flash_crowds(request); });
  }

  /// Independent Poisson processes add up to one, in which each request's client is drawn in proportion to
  /// its rate.
  std::uint32_t next_poisson_client() {
    now_.add(gap_ns_(time_random_));
    return by_rate_ ? by_rate_->draw(client_random_)
                    : static_cast<std::uint32_t>(client_random_.below(demand_->clients.size()));
  }

  std::uint32_t next_scheduled_client() {
    std::pop_heap(next_arrivals_.begin(), next_arrivals_.end());
    const auto client = static_cast<std::uint32_t>(next_arrivals_.back().client);
    now_ = next_arrivals_.back().at;
    next_arrivals_.back().at.add(draw_gap_ns(client, 0));
    std::push_heap(next_arrivals_.begin(), next_arrivals_.end());
    return client;
  }

  /// The time between two requests of a client. An `extra_shape` of 1 draws a gap in proportion to its
  /// length.
  double draw_gap_ns(std::uint32_t client, double extra_shape) {
    const double mean = 1e9 / demand_->clients[client].rate;
    if (demand_->arrivals == Demand::Arrivals::constant) return mean;
    return boost::random::gamma_distribution<double>(demand_->gamma_shape + extra_shape,
                                                     mean / demand_->gamma_shape)(time_random_);
  }

  void apply_flash_crowds(srouter::Request& request) {
    double draw = crowd_random_.uniform();
    for (const Demand::FlashCrowd& crowd : demand_->flash_crowds) {
      if (request.time < crowd.from || request.time >= crowd.until || (draw -= crowd.share) >= 0) continue;
      request.object = crowd.objects[crowd_random_.below(crowd.objects.size())];
      return;
    }
  }

  std::shared_ptr<const Demand> demand_;
  boost::random::exponential_distribution<double> gap_ns_;
  /// Draws a Poisson client by its rate; nullopt if all rates are equal.
  std::optional<Popularity> by_rate_;
  /// Empty for Poisson clients.
  std::vector<NextArrival> next_arrivals_;
  /// Of the clients that start late, by router.
  std::map<RouterId, Time> starts_;
  Time last_start_{};
  std::uint64_t remaining_;
  Random time_random_;
  Random client_random_;
  Random object_random_;
  Random crowd_random_;
  PreciseTime now_;
};

}  // namespace

double Demand::total_rate() const {
  double sum = 0;
  for (const Client& client : clients) sum += client.rate;
  return sum;
}

double Demand::requests_before_start() const {
  double sum = 0;
  for (const Client& client : clients) sum += client.rate * to_seconds(client.start);
  return sum;
}

srouter::ObjectFacts Demand::overall_popularity() const {
  std::vector<double> rates(popularities.size());
  for (const Client& client : clients) rates[client.popularity] += client.rate;
  const auto share_of = [rates, total = total_rate(), parts = popularities](ObjectId object) {
    double share = 0;
    for (std::size_t index = 0; index < parts.size(); ++index)
      share += rates[index] / total * parts[index]->facts()->share_of(object);
    return share;
  };
  srouter::ObjectFacts facts = *popularities.front()->facts();
  if (facts.formulas) facts.formulas->popularity = share_of;
  for (ObjectId object = 0; object < facts.popularity.size(); ++object)
    facts.popularity[object] = share_of(object);
  return facts;
}

std::unique_ptr<srouter::RequestStream> generate_requests(std::shared_ptr<const Demand> demand) {
  return std::make_unique<GeneratedRequests>(std::move(demand));
}

}  // namespace litebed::jobs
