#include <cmath>

#include <fmt/format.h>

#include "models/prediction.hpp"

namespace litebed::models {
namespace {

/// The exact model of a tiny network with instant downloads. A state is the contents of all caches.
/// Source: E. Rosensweig, "On the Analysis and Management of Cache Networks", 4.2.
///
/// 1. Start from the state with the caches' initial objects.
/// 2. For each state, follow every possible request to its first hit or the origin, and every way in which
///    the caches before that can admit and evict. Each outcome is a transition, perhaps to a new state.
/// 3. Apply the transitions to the states' probabilities until these no longer change.
/// 4. Sum hits, link traffic and occupancy over the states, weighted by their probabilities.
class MarkovChain {
 public:
  MarkovChain(const CacheNetwork& network, std::size_t max_states)
      : network_(network), max_states_(max_states) {
    Contents start(network.graph.routers());
    for (RouterId router = 0; router < start.size(); ++router) {
      total_rate_ += network.clients[router].rate;
      if (!network.stores(router)) continue;
      const CacheSettings& cache = *network.caches[router];
      if ((cache.policy != "lru" && cache.policy != "fifo" && cache.policy != "random") ||
          !cache.admit_probability || cache.capacity.in_bytes)
        throw_unsupported(
            cache.entry,
            "the exact model is for LRU, FIFO and random caches of equal objects that admit by chance");
      for (const ObjectId object : cache.initial) start[router] += static_cast<char>(object);
    }
    number_of(std::move(start));
    for (std::uint32_t state = 0; state < states_.size(); ++state) {
      for_each_request(*states_[state],
                       [&](const Request& request) { answer(*states_[state], request, state); });
    }
  }

  [[nodiscard]] std::size_t states() const { return states_.size(); }

  /// Each state's long-run probability, starting from the initial state. Staying in place half of the time
  /// does not change the limit, and makes a periodic chain converge.
  [[nodiscard]] std::vector<double> long_run() const {
    std::vector<double> probabilities(states_.size());
    probabilities[0] = 1;
    for (double work = 0; work < 4e9; work += static_cast<double>(transitions_.size())) {
      std::vector<double> next = probabilities;
      for (const Transition& step : transitions_)
        next[step.to] += probabilities[step.from] * step.probability;
      double change = 0;
      for (std::size_t state = 0; state < next.size(); ++state)
        change += std::abs(std::exchange(probabilities[state], next[state] / 2) - next[state] / 2);
      if (change < 1e-12) return probabilities;
    }
    throw UnsupportedJob("the network's Markov chain settles too slowly");
  }

  void describe(const std::vector<double>& probabilities, Prediction& prediction) const {
    Flows& flows = prediction.flows;
    Matrix held(network_.graph.routers(), std::vector<double>(network_.objects.objects()));
    for (std::size_t state = 0; state < states_.size(); ++state) {
      for (RouterId router = 0; router < held.size(); ++router) {
        for (const char object : (*states_[state])[router])
          held[router][static_cast<unsigned char>(object)] += probabilities[state];
      }
      for_each_request(*states_[state], [&](const Request& request) {
        const double rate = probabilities[state] * request.rate;
        flows.enter(network_, *request.origin, request.routers.front(), request.object, rate);
        for (std::size_t step = 0; step < request.routers.size(); ++step) {
          const RouterId router = request.routers[step];
          const bool last = step + 1 == request.routers.size();
          if (network_.caches[router])
            flows.look_up(router, request.object, rate, last && request.hit ? rate : 0);
          if (!last)
            flows.cross(network_, network_.graph.link(router, request.routers[step + 1]), request.object,
                        rate);
        }
      });
    }
    for (RouterId router = 0; router < held.size(); ++router) {
      for (ObjectId object = 0; network_.stores(router) && object < held[router].size(); ++object) {
        flows.hold(network_, router, object, held[router][object]);
        prediction.object_figures.push_back({router, object, "occupancy", held[router][object]});
      }
    }
  }

 private:
  /// By router, its cached objects, one character each, newest first.
  using Contents = std::vector<std::string>;

  /// One possible request, with the routers that it visits.
  struct Request {
    const Origin* origin;
    ObjectId object;
    double rate;
    std::vector<RouterId> routers;
    bool hit = false;
  };
  using Visit = std::function<void(const Request&)>;

  struct Transition {
    std::uint32_t from;
    std::uint32_t to;
    double probability;
  };

  std::uint32_t number_of(Contents contents) {
    for (RouterId router = 0; router < contents.size(); ++router) {
      if (network_.stores(router) && network_.caches[router]->policy == "random")
        std::sort(contents[router].begin(), contents[router].end());
    }
    const auto [entry, is_new] = numbers_.try_emplace(std::move(contents), states_.size());
    if (is_new) states_.push_back(&entry->first);
    return entry->second;
  }

  /// Visits each combination of client, object and path.
  void for_each_request(const Contents& contents, const Visit& visit) const {
    for (const Origin& origin : network_.origins) {
      for (const ObjectId object : origin.objects) {
        for (RouterId client = 0; client < contents.size(); ++client) {
          if (network_.demand(client, object) > 0)
            follow_routes(contents, {&origin, object, network_.demand(client, object), {client}}, visit);
        }
      }
    }
  }

  void follow_routes(const Contents& contents, Request request, const Visit& visit) const {
    request.hit =
        contents[request.routers.back()].find(static_cast<char>(request.object)) != std::string::npos;
    const auto links = request.origin->routes->next(request.routers.back());
    if (request.hit || links.empty()) return visit(request);
    request.rate /= static_cast<double>(links.size());
    request.routers.emplace_back();
    for (const srouter::LinkId link : links) {
      request.routers.back() = network_.graph.to(link);
      follow_routes(contents, request, visit);
    }
  }

  void answer(Contents contents, const Request& request, std::uint32_t from) {
    const auto object = static_cast<char>(request.object);
    std::span<const RouterId> missed = request.routers;
    if (request.hit) {
      if (std::string& list = contents[missed.back()]; network_.caches[missed.back()]->policy == "lru") {
        std::erase(list, object);
        list.insert(0, 1, object);
      }
      missed = missed.first(missed.size() - 1);
    }
    offer(std::move(contents), object, missed, from, request.rate / total_rate_);
  }

  void offer(Contents contents, char object, std::span<const RouterId> routers, std::uint32_t from,
             double probability) {
    if (probability == 0) return;
    if (states_.size() > max_states_ || transitions_.size() > 40 * max_states_)
      throw UnsupportedJob(fmt::format(
          "the network's Markov chain is too large: the exact model takes {} states", max_states_));
    if (routers.empty()) return transitions_.push_back({from, number_of(std::move(contents)), probability});
    const RouterId router = routers.front();
    const double admit_probability =
        network_.stores(router) ? *network_.caches[router]->admit_probability : 0;
    offer(contents, object, routers.subspan(1), from, probability * (1 - admit_probability));
    if (admit_probability == 0) return;
    const std::string list = contents[router];
    const bool full = list.size() == network_.caches[router]->capacity.amount;
    const std::size_t victims = full && network_.caches[router]->policy == "random" ? list.size() : 1;
    for (std::size_t victim = 0; victim < victims; ++victim) {
      contents[router] = object + list;
      if (full) contents[router].erase(list.size() - victim, 1);
      offer(contents, object, routers.subspan(1), from,
            probability * admit_probability / static_cast<double>(victims));
    }
  }

  const CacheNetwork& network_;
  std::size_t max_states_;
  double total_rate_ = 0;
  std::map<Contents, std::uint32_t> numbers_;
  std::vector<const Contents*> states_;
  std::vector<Transition> transitions_;
};

}  // namespace

Prediction predict_markov(const CacheNetwork& network, std::size_t max_states) {
  network.expect_independent_requests();
  network.expect_no_search();
  if (network.graph.routers() > 8 || network.objects.objects() > 32)
    throw UnsupportedJob("the exact model is for at most 8 routers and 32 objects");
  const MarkovChain chain(network, max_states);
  Prediction prediction{
      "markov",
      Flows(network),
      {"downloads take no time",
       "where the initial state leaves the outcome to chance, the mean over the outcomes is wanted"}};
  chain.describe(chain.long_run(), prediction);
  prediction.figures["states"] = chain.states();
  return prediction;
}

}  // namespace litebed::models
