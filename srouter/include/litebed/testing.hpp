// Test doubles with which a plugin can be unit-tested, under any test framework or none.
#pragma once

#include <cstdlib>
#include <map>

#include <litebed/cache.hpp>

namespace litebed {

/// Keys as a job would give them. A value must have the type that the part reads; any integer type serves for
/// any other.
class TestParams final : public Params {
 public:
  template <class T>
  TestParams& set(const std::string& key, T value) {
    if constexpr (detail::kIsList<T>) {
      items_[key].clear();
      for (const typename T::value_type& item : value) items_[key].emplace_back().set(key, item);
    } else if constexpr (std::is_integral_v<T> && !std::is_same_v<T, bool>) {
      values_[key] = static_cast<std::int64_t>(value);
    } else if constexpr (std::is_convertible_v<T, std::string>) {
      values_[key] = std::string(value);
    } else if constexpr (std::is_convertible_v<T, Time>) {
      values_[key] = Time(value);
    } else {
      values_[key] = std::move(value);
    }
    return *this;
  }

  /// Appends an entry to the list that each() reads.
  TestParams& add(const std::string& key, const TestParams& entry) {
    lists_[key].push_back(entry);
    return *this;
  }

  void each(std::string_view key, std::string_view /*help*/, const EntryReader& read_entry) const override {
    if (const auto list = lists_.find(key); list != lists_.end())
      std::for_each(list->second.begin(), list->second.end(), read_entry);
  }
  [[noreturn]] void refuse(std::string_view key, std::string_view expected) const override {
    throw std::invalid_argument(std::string(key) + ": expected " + std::string(expected));
  }
  [[nodiscard]] bool has(std::string_view key) const override {
    return values_.contains(key) || items_.contains(key);
  }
  [[nodiscard]] Time duration() const override { return kNever; }
  [[nodiscard]] bool in_real_time() const override { return false; }
  [[nodiscard]] std::string job_folder() const override { return "."; }

 private:
  void read_items(std::string_view key, const EntryReader& read_item) const override {
    const auto list = items_.find(key);
    if (list == items_.end()) refuse(key, "a list");
    std::for_each(list->second.begin(), list->second.end(), read_item);
  }
  void read(std::string_view key, detail::Key::Value& value) const override {
    detail::Key::Value given = values_.contains(key) ? values_.find(key)->second : value;
    if (std::holds_alternative<std::int64_t>(given) && std::holds_alternative<double>(value))
      given = static_cast<double>(std::get<std::int64_t>(given));
    if (!values_.contains(key) || given.index() != value.index())
      refuse(key, "a value of the type that the part asks for");
    value = given;
  }
  [[nodiscard]] std::int64_t read_integer(std::string_view key, std::int64_t least,
                                          std::int64_t most) const override {
    detail::Key::Value value = std::int64_t{0};
    read(key, value);
    if (std::get<std::int64_t>(value) < least || std::get<std::int64_t>(value) > most)
      refuse(key, "a number within its type's range");
    return std::get<std::int64_t>(value);
  }
  [[nodiscard]] std::size_t read_choice(std::string_view key, std::initializer_list<std::string_view> words,
                                        std::string_view /*help*/) const override {
    const auto* found = std::find(words.begin(), words.end(), get(key, std::string(*words.begin())));
    if (found == words.end()) refuse(key, "one of its words");
    return static_cast<std::size_t>(found - words.begin());
  }
  [[nodiscard]] std::unique_ptr<Part> make_part(std::string_view /*kind*/, std::string_view key,
                                                std::string_view /*fallback*/,
                                                std::string_view /*help*/) const override {
    refuse(key, "no part inside this one, which a unit test cannot make");
  }

  std::map<std::string, detail::Key::Value, std::less<>> values_;
  std::map<std::string, std::vector<TestParams>, std::less<>> lists_;
  /// Each has one item of the list as the value of the same key.
  std::map<std::string, std::vector<TestParams>, std::less<>> items_;
};

/// A line of routers that all run the same handlers and have a client, and equally popular objects of 1 kB
/// whose origin is the last router.
class TestNetwork final : public Network, public Catalog {
 public:
  TestNetwork(RouterId routers, std::size_t objects)
      : objects_(objects), origins_{routers - 1}, neighbors_(routers) {
    for (RouterId router = 0; router < routers; ++router) {
      all_.push_back(router);
      vids_.push_back(std::to_string(router));
      if (router > 0) neighbors_[router].push_back(router - 1);
      if (router + 1 < routers) neighbors_[router].push_back(router + 1);
    }
  }

  [[nodiscard]] std::uint64_t seed() const override { return 1; }
  [[nodiscard]] std::size_t routers() const override { return all_.size(); }
  [[nodiscard]] const std::string& vid(RouterId router) const override { return vids_.at(router); }
  [[nodiscard]] RouterId find(std::string_view vid) const override {
    const auto found = std::find(vids_.begin(), vids_.end(), vid);
    return found == vids_.end() ? kNoRouter : static_cast<RouterId>(found - vids_.begin());
  }
  [[nodiscard]] std::span<const RouterId> neighbors(RouterId router) const override {
    return neighbors_.at(router);
  }
  [[nodiscard]] bool runs(RouterId /*router*/, Name /*handler*/) const override { return true; }
  [[nodiscard]] std::span<const RouterId> peers(RouterId /*router*/, Name /*handler*/) const override {
    return all_;
  }
  [[nodiscard]] std::uint64_t cache_room(RouterId /*router*/) const override { return room; }
  [[nodiscard]] bool has_client(RouterId /*router*/) const override { return true; }
  [[nodiscard]] double betweenness(RouterId router) const override {
    return 2.0 * router * (all_.back() - router);
  }

  [[nodiscard]] std::size_t objects() const override { return objects_; }
  [[nodiscard]] std::string name(ObjectId object) const override { return std::to_string(object + 1); }
  [[nodiscard]] Bytes size(ObjectId /*object*/) const override { return {1000}; }
  [[nodiscard]] const std::vector<RouterId>& origins() const override { return origins_; }
  [[nodiscard]] std::span<const RouterId> origins_of(ObjectId /*object*/) const override { return origins_; }
  [[nodiscard]] double popularity(ObjectId /*object*/) const override {
    return 1 / static_cast<double>(objects_);
  }

  /// The capacity of every router's cache.
  std::uint64_t room = 10;

 private:
  std::size_t objects_;
  std::vector<RouterId> origins_;
  std::vector<RouterId> all_;
  std::vector<std::string> vids_;
  std::vector<std::vector<RouterId>> neighbors_;
};

/// One router of a TestNetwork. It forwards nothing, and records what a part does in its public members.
class TestRouter final : public Router {
 public:
  struct Resumed {
    Packet* packet;
    Verdict verdict;
    Time at;
  };

  explicit TestRouter(RouterId id = 1, RouterId routers = 3, std::size_t objects = 100)
      : line(routers, objects) {
    id_ = id;
    lookups_ = &lookups;
  }

  /// A measured request of this router's client.
  [[nodiscard]] Packet request_for(ObjectId object) const {
    Packet request;
    static_cast<PacketHeader&>(request) = {.kind = PacketKind::request,
                                           .object = object,
                                           .source = id_,
                                           .destination = line.origin(object),
                                           .size = {64},
                                           .transit = {.measured = true}};
    return request;
  }

  /// Lets time pass, and calls the part's on_timer for each timer that falls due.
  template <class Timed>
  void advance(Time span, Timed& part) {
    const Time end = now_ + span;
    while (!timers_.empty() && timers_.begin()->first.first <= end) {
      const auto timer = timers_.extract(timers_.begin());
      now_ = timer.key().first;
      part.on_timer(timer.mapped(), *this);
    }
    now_ = end;
  }

  TestNetwork line;
  /// What chain_length(), handler() and find() see.
  std::vector<Handler*> chain;
  std::vector<FutureRequest> future;
  std::vector<Packet> sent;
  std::vector<ObjectId> requested;
  std::vector<Resumed> resumed;
  /// What set_route has set, by destination. next_hops does not follow it.
  std::map<RouterId, RouterId> routes;
  std::map<std::string, std::int64_t> counters;
  std::vector<std::string> lines;
  std::uint64_t lookups = 0;

  [[nodiscard]] const Network& network() const override { return line; }
  [[nodiscard]] const Catalog& catalog() const override { return line; }
  [[nodiscard]] Time wall_clock() const override { return now_; }
  std::span<const RouterId> next_hops(RouterId from, RouterId destination) override {
    return from == destination  ? std::span<const RouterId>()
           : destination < from ? line.neighbors(from).first(1)
                                : line.neighbors(from).last(1);
  }
  double distance(RouterId from, RouterId destination) override {
    return std::max(from, destination) - std::min(from, destination);
  }
  std::span<const RouterId> flood_hops(RouterId from, RouterId source, std::uint32_t radius) override {
    if (distance(from, source) >= radius) return {};
    const auto both = line.neighbors(from);
    return from == source ? both : from < source ? both.first(both.size() - 1) : both.subspan(1);
  }
  [[nodiscard]] LinkUse link_use(RouterId /*neighbor*/) const override { return {}; }
  void set_route(RouterId destination, RouterId neighbor) override {
    routes[destination] = neighbor;
    if (neighbor == kNoRouter) routes.erase(destination);
  }
  void take_shortest_path(Packet& response) override {
    response.path.clear();
    for (RouterId at = response.destination; at != id_; at = next_hop(at, id_))
      response.path.push_back({at, 0});
  }
  void send(const Packet& packet) override { sent.push_back(packet); }
  void request(ObjectId object) override { requested.push_back(object); }
  void resume(Packet& held, Verdict verdict, Time delay) override {
    resumed.push_back({&held, verdict, now_ + delay});
  }
  TimerId set_timer(Time delay, std::uint64_t tag) override {
    timers_[{now_ + delay, ++last_timer_}] = tag;
    return last_timer_;
  }
  void cancel_timer(TimerId timer) override {
    std::erase_if(timers_, [timer](const auto& entry) { return entry.first.second == timer; });
  }
  void watch(int /*descriptor*/, bool /*hold_run*/) override {
    throw std::logic_error("a test router watches no descriptor");
  }
  void unwatch(int /*descriptor*/) override {}
  [[nodiscard]] Time request_timeout() const override { return std::chrono::seconds(1); }
  std::span<const FutureRequest> future_requests() override { return future; }
  const ObjectStore* store_at(RouterId /*router*/) override { return nullptr; }
  Random& random() override { return random_; }
  void count(Name counter, std::int64_t amount) override { counters[std::string(counter.text())] += amount; }
  void log(std::string_view text) override { lines.emplace_back(text); }
  [[nodiscard]] std::size_t chain_length() const override { return chain.size(); }
  Handler& handler(std::size_t position) override { return *chain.at(position); }

 private:
  std::shared_ptr<const void>& shared_slot(std::uint64_t name, std::uint64_t variant) override {
    return shared_[{name, variant}];
  }

  Random random_{1, 0, "test"};
  std::map<std::pair<Time, TimerId>, std::uint64_t> timers_;
  TimerId last_timer_ = 0;
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::shared_ptr<const void>> shared_;
};

/// A cache that runs the replacement policy under test. Its capacity counts objects, and it admits every
/// object.
class TestCache final : public ContentStore {
 public:
  TestCache(std::uint64_t objects, ReplacementPolicy& policy, TestRouter& router)
      : capacity_(objects), policy_(policy), router_(router) {
    CachePolicy::Access::start(policy, *this, router);
  }

  /// Returns whether it hit. After a miss, the object comes at once.
  bool request(ObjectId object) {
    const Packet packet = router_.request_for(object);
    CachePolicy::Access::tell_of_request(policy_, packet, router_);
    if (!holds(object)) {
      if (policy_.on_offer(object, router_)) insert(object, router_);
      return false;
    }
    policy_.on_use(slot_of(object), router_);
    CachePolicy::Access::tell_of_hit(policy_, packet, router_);
    return true;
  }

  [[nodiscard]] bool holds(ObjectId object) const override { return slot_of(object) != kNoSlot; }
  [[nodiscard]] std::vector<ObjectId> contents() const override {
    std::vector<ObjectId> objects;
    for (const auto& [slot, object] : held_) objects.push_back(object);
    return objects;
  }
  [[nodiscard]] Capacity capacity() const override { return {capacity_, false}; }
  [[nodiscard]] std::uint64_t used() const override { return held_.size(); }
  [[nodiscard]] std::uint64_t room_for(ObjectId /*object*/, const Router& /*router*/) const override {
    return 1;
  }
  [[nodiscard]] Slot slot_of(ObjectId object) const override {
    const auto found = std::find_if(held_.begin(), held_.end(),
                                    [object](const auto& entry) { return entry.second == object; });
    return found == held_.end() ? kNoSlot : found->first;
  }
  [[nodiscard]] ObjectId object_in(Slot slot) const override { return held_.at(slot); }
  void insert(ObjectId object, Router& router) override {
    if (holds(object) || capacity_ == 0) return;
    if (used() == capacity_ && held_.erase(policy_.evict(router)) == 0)
      throw std::logic_error("the policy evicted an empty slot");
    Slot slot = 0;
    while (held_.contains(slot)) ++slot;
    held_[slot] = object;
    policy_.on_insert(slot, object, router);
  }
  void erase(ObjectId object, Router& router) override {
    if (!holds(object)) return;
    policy_.on_erase(slot_of(object), router);
    held_.erase(slot_of(object));
  }
  void follow(CacheGuide& /*guide*/) override { throw std::logic_error("a test cache takes no guide"); }

 private:
  std::uint64_t capacity_;
  ReplacementPolicy& policy_;
  TestRouter& router_;
  std::map<Slot, ObjectId> held_;
};

}  // namespace litebed
