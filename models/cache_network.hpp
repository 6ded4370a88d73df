// A run's experiment, as the models see it.
#pragma once

#include <functional>
#include <span>

#include "jobs/spec/experiment.hpp"

namespace litebed::models {

using jobs::Setting;

/// A part of the job breaks what a model assumes. The message names that part.
class UnsupportedJob : public InputError {
 public:
  using InputError::InputError;
};

[[noreturn]] void throw_unsupported(const Setting& cause, const std::string& why);

struct CacheSettings {
  /// Its entry in the chain.
  Setting entry;
  std::string policy;
  /// Where the policy's keys are.
  Setting policy_keys;
  std::string admission;
  /// The chance that a response is admitted, if nothing else decides that.
  std::optional<double> admit_probability;
  /// In objects wherever all have one size.
  Capacity capacity;
  /// Newest first.
  std::vector<ObjectId> initial{};
};

/// The objects of one origin, and the routes to it.
struct Origin {
  RouterId router;
  std::vector<ObjectId> objects;
  std::shared_ptr<const srouter::RouteTable> routes;
  /// Each router comes before its next hops.
  std::vector<RouterId> order;
};

class CacheNetwork {
 public:
  struct Client {
    /// Requests a second; 0 if the router has no client.
    double rate = 0;
    /// By object.
    const std::vector<double>* shares = nullptr;
  };

  /// Throws Unfit for what no model covers: no requests, several origins for an object, several caches in a
  /// chain.
  explicit CacheNetwork(const jobs::Experiment& source);

  [[nodiscard]] double room(RouterId router, ObjectId object) const {
    return caches[router]->capacity.in_bytes ? size(object) : 1;
  }
  [[nodiscard]] double size(ObjectId object) const { return static_cast<double>(objects.size(object).count); }
  [[nodiscard]] double demand(RouterId router, ObjectId object) const {
    return clients[router].rate == 0 ? 0 : clients[router].rate * (*clients[router].shares)[object];
  }
  /// Whether it has a cache with room.
  [[nodiscard]] bool stores(RouterId router) const {
    return caches[router] && caches[router]->capacity.amount > 0;
  }
  /// The routers on the first of the routes to an origin, both ends included.
  [[nodiscard]] std::vector<RouterId> route(RouterId from, const Origin& origin) const;

  /// Each of these throws Unfit unless it is so.
  /// Requests are independent and Poisson, at rates that do not change.
  void expect_independent_requests() const;
  /// No viewer asks for one chunk after another.
  void expect_whole_objects() const;
  /// Nothing is lost, queued, changed by events, aggregated or mixed with applications' traffic.
  void expect_ideal_network() const;
  /// No handler but the caches, and `other`, acts on requests.
  void expect_no_search(std::string_view other = "") const;
  /// There are at most so many pairs of router and object.
  void expect_at_most(double pairs) const;

  const jobs::Experiment& experiment;
  const srouter::Graph& graph;
  const srouter::Objects& objects;
  /// Both by router. With a trace, no client has a rate.
  std::vector<std::optional<CacheSettings>> caches;
  std::vector<Client> clients;
  std::vector<Origin> origins;
  bool equal_sizes = true;
};

/// The very requests that a run would make, each with whether it is measured.
void for_each_request(const CacheNetwork& network,
                      const std::function<void(const srouter::Request&, bool)>& take);

/// The cache in a router's chain, if there is one. Throws Unfit if there are several.
std::optional<CacheSettings> cache_at(const jobs::Experiment& experiment, RouterId router);

/// The first entry of that name in a router's chain.
std::optional<Setting> handler_at(const jobs::Experiment& experiment, RouterId router, std::string_view name);

/// The routers, each before its next hops.
std::vector<RouterId> order_toward(const srouter::Graph& graph, const srouter::RouteTable& routes);

}  // namespace litebed::models
