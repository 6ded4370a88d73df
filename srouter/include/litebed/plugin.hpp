// A part is a handler, an application or a policy. This is how one is registered under its name. Built-in
// parts and users' plugins do it the same way.
#pragma once

#include <optional>
#include <string>

#include <litebed/packet.hpp>
#include <litebed/state.hpp>

namespace litebed {

/// Changes whenever compiled plugins have to be built again.
inline constexpr std::uint32_t kSdkVersion = 5;

class Params;

/// The properties of a part that litebed checks before a run, and that other routers may rely on. They must
/// depend on the part's keys alone.
struct Traits {
  /// Of a handler that holds objects: its capacity. One with a capacity of 0 does not count as a cache.
  std::optional<Capacity> capacity{};
  /// Routers that run a handler with the same group work together; see Network::peers.
  std::string group{};
  /// It acts on the requests that the caches miss, so no cache may come after it in the chain.
  bool follows_cache = false;
  /// It is refused in a chain that has fewer caches.
  std::size_t needs_caches = 0;
  /// How long it, and its peers together, may keep a request waiting. The default time-out allows for that.
  Time holds_requests_for{};
  /// It calls Router::store_at, so the run stays in one partition.
  bool oracle = false;
  /// It calls Router::future_requests, so it is refused where other routers' requests can reach it.
  bool foresees = false;
  /// It is refused unless every router runs it, in one group.
  bool everywhere = false;

  /// It has to see every response from its first router on. So a router that does not run it gets an instance
  /// too, at the end of its chain, with the keys of the nearest router that does. Network::runs is false
  /// there.
  bool relays_everywhere = false;

  /// Of an application that starts programs in Params::program_folder: the files to keep from there, if any.
  std::optional<std::vector<std::string>> collects{};

  struct Period {
    /// The key that sets it.
    const char* key;
    Time time;
  };
  /// How often its timer fires, for as long as the run goes on. A period that is too short for the run ever
  /// to finish is refused.
  std::optional<Period> period{};

  /// It loops over all objects, so it is refused unless Catalog::has_tables.
  bool ranks_all_objects = false;
  /// It is a routing protocol, and so is refused unless `routing.use` is "none".
  bool replaces_routing = false;
  /// It picks every request's next hop, which leaves nothing to steer. So no handler that `follows_cache` may
  /// come after it in the chain.
  bool follows_searches = false;
};

/// The base of everything that a job can name. Each router, or link, has an instance of its own.
class Part {
 public:
  Part() = default;
  Part(const Part&) = delete;
  Part& operator=(const Part&) = delete;
  virtual ~Part() = default;

  /// Saves or loads all that has changed since construction, and returns true. The default says that
  /// the part cannot be moved to another host.
  virtual bool transfer(State& /*state*/) { return false; }

  [[nodiscard]] virtual Traits traits() const { return {}; }
};

namespace detail {

struct Registration;

// Hidden, so that the program and each plugin keep separate lists.
[[gnu::visibility("hidden")]] inline const Registration* registrations = nullptr;

/// A node in the list of the parts that a program or plugin has. LITEBED_PART adds one at load time.
struct Registration {
  using Factory = Part* (*)(const Params&);

  [[gnu::visibility("hidden"), gnu::always_inline]] Registration(const char* part_kind, Factory factory,
                                                                 const char* part_name, const char* what = "",
                                                                 const char* from = "") noexcept
      : kind(part_kind), name(part_name), summary(what), source(from), make(factory), next(registrations) {
    registrations = this;
  }

  const char* kind;
  const char* name;
  const char* summary;
  const char* source;
  Factory make;
  const Registration* next;
};

template <class Base, class Derived>
Part* make_part([[maybe_unused]] const Params& params) {
  static_assert(std::is_base_of_v<Base, Derived>,
                "this class does not derive from the base that the macro names");
  if constexpr (std::is_constructible_v<Derived, const Params&>) {
    return new Derived(params);
  } else {
    return new Derived();
  }
}

/// Never changes, so that any version of the program can read any plugin's.
struct PluginEntry {
  std::uint32_t sdk_version;
  std::uint32_t layout;
  const Registration* parts;
};

/// Differs when a plugin is built with options that change the standard library's types.
inline constexpr auto kLayout = static_cast<std::uint32_t>(sizeof(Packet) << 16 | sizeof(std::string));

}  // namespace detail
}  // namespace litebed

extern "C" [[gnu::used, gnu::visibility("default")]] inline void litebed_plugin_entry(
    litebed::detail::PluginEntry* entry) {
  *entry = {litebed::kSdkVersion, litebed::detail::kLayout, litebed::detail::registrations};
}

#define LITEBED_DETAIL_JOIN2(first, second) first##second
#define LITEBED_DETAIL_JOIN(first, second) LITEBED_DETAIL_JOIN2(first, second)
/// After the class come the part's name and, for `litebed handlers`, optionally a summary and its paper.
#define LITEBED_PART(Base, Class, ...)                                                          \
  static const ::litebed::detail::Registration LITEBED_DETAIL_JOIN(litebed_part_, __COUNTER__)( \
      Base::kKind, &::litebed::detail::make_part<Base, Class>, __VA_ARGS__);
