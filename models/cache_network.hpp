// The input of all models and optimizers.
#pragma once

#include <functional>
#include <span>

#include "jobs/spec/experiment.hpp"

namespace litebed::models {

using jobs::Setting;

/// A model or optimizer cannot answer this job. The message names the part of the job that is the reason.
class UnsupportedJob : public InputError {
 public:
  using InputError::InputError;
};

[[noreturn]] void throw_unsupported(const Setting& cause, const std::string& why);

/// What the job says about one router's cache.
struct CacheSettings {
  /// Its entry in the chain.
  Setting entry;
  std::string policy;
  /// The setting that holds the replacement policy's keys.
  Setting policy_keys;
  std::string admission;
  /// The probability that a response is admitted. Empty unless the admission policy is `all` or
  /// `probability`.
  std::optional<double> admit_probability;
  /// A CacheNetwork converts it from bytes to objects if all objects have one size.
  Capacity capacity;
  /// Newest first.
  std::vector<ObjectId> initial{};
};

/// An origin server: its router, its objects, and the routes to it.
struct Origin {
  RouterId router;
  std::vector<ObjectId> objects;
  std::shared_ptr<const srouter::RouteTable> routes;
  /// All routers, each before its next hops toward this origin.
  std::vector<RouterId> order;
};

/// One run's experiment reduced to what the models need: caches, clients' request rates, origins and routes.
/// Every object has one origin, which every client can reach, and no router has more than one cache. It
/// refers to the experiment, which must outlive it.
class CacheNetwork {
 public:
  struct Client {
    /// Requests a second; 0 if the router has no client.
    double rate = 0;
    /// By object, its share of this client's requests.
    const std::vector<double>* shares = nullptr;
  };

  /// Throws UnsupportedJob for a job without requests, or one that breaks the conditions above.
  explicit CacheNetwork(const jobs::Experiment& source);

  /// The space that an object takes in a router's cache, in the unit of that cache's capacity.
  [[nodiscard]] double room(RouterId router, ObjectId object) const {
    return caches[router]->capacity.in_bytes ? size(object) : 1;
  }
  [[nodiscard]] double size(ObjectId object) const { return static_cast<double>(objects.size(object).count); }
  /// Requests a second for an object from a router's client.
  [[nodiscard]] double demand(RouterId router, ObjectId object) const {
    return clients[router].rate == 0 ? 0 : clients[router].rate * (*clients[router].shares)[object];
  }
  /// Whether the router has a cache with a capacity above 0.
  [[nodiscard]] bool stores(RouterId router) const {
    return caches[router] && caches[router]->capacity.amount > 0;
  }
  /// The routers on the first of the routes to an origin, both ends included.
  [[nodiscard]] std::vector<RouterId> route(RouterId from, const Origin& origin) const;

  /// Each expect_ function throws UnsupportedJob unless its condition holds.
  /// Requests are independent and Poisson, at rates that do not change.
  void expect_independent_requests() const;
  /// Objects are not split into chunks that a client requests in sequence.
  void expect_whole_objects() const;
  /// There is no loss, no event, no bandwidth trace, no queue inside a router, no aggregation and no
  /// application.
  void expect_ideal_network() const;
  /// No handler but the caches, and `other`, acts on requests.
  void expect_no_search(std::string_view other = "") const;
  /// The number of routers times the number of objects is at most `pairs`.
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

/// Calls `take` with exactly the requests that a run would make, and whether each is measured.
void for_each_request(const CacheNetwork& network,
                      const std::function<void(const srouter::Request&, bool)>& take);

/// The cache in a router's chain, if there is one. Throws UnsupportedJob if there are several.
std::optional<CacheSettings> cache_at(const jobs::Experiment& experiment, RouterId router);

/// The first entry of that name in a router's chain.
std::optional<Setting> handler_at(const jobs::Experiment& experiment, RouterId router, std::string_view name);

/// All routers in topological order: each before its next hops.
std::vector<RouterId> order_toward(const srouter::Graph& graph, const srouter::RouteTable& routes);

}  // namespace litebed::models
