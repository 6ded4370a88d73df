#pragma once

#include <litebed/hash.hpp>
#include <tsl/robin_map.h>

#include "jobs/topology/topology.hpp"

namespace litebed::jobs {

/// In degrees.
struct Coordinates {
  double latitude;
  double longitude;
};

/// Collects routers and links as a reader or generator finds them, and applies the rules for untidy maps.
class TopologyBuilder {
 public:
  static constexpr std::size_t kMostLinks = 100'000'000;

  /// Adds the router if it is new.
  RouterId router(std::string_view vid);
  /// kNoRouter if it has not been added.
  [[nodiscard]] RouterId find(std::string_view vid) const;
  /// For generators, instead of router(): VIDs 0 to count - 1.
  void number_routers(std::size_t count);
  void label(RouterId router, std::string text) { labels_.emplace(std::move(text), router); }
  void locate(RouterId router, Coordinates coordinates) { coordinates_[router] = coordinates; }
  void add_tier(std::vector<RouterId> routers) { tiers_.push_back(std::move(routers)); }

  /// Returns false if the link is already there, or is a self-loop.
  bool link(RouterId a, RouterId b);
  /// For readers. A direction that is given again is a parallel link. One that is never given is like its
  /// reverse.
  void add_direction(RouterId from, RouterId to, const StatedLinkSettings& stated);
  void add_both_ways(RouterId a, RouterId b, const StatedLinkSettings& stated);
  /// Takes the weights of another map of the same links. Throws an InputError if they differ.
  void take_weights(const TopologyBuilder& other);

  /// Counts something for the notice: "3 " and `what`.
  void count_for_notice(const std::string& what) { ++notice_counts_[what]; }

  /// `name` is what messages call the input.
  std::shared_ptr<Topology> finish(const std::string& name, const Notify& notify) &&;

 private:
  /// srouter::kNoLink if there is none.
  [[nodiscard]] srouter::LinkId direction(RouterId from, RouterId to) const;
  /// Returns whether it was given before.
  bool merge(srouter::LinkId link, const StatedLinkSettings& stated);
  void fill_in_reverse_directions();
  Time delays_from_coordinates();
  void count_missing_settings();

  std::vector<std::string> vids_;
  tsl::robin_map<std::string, RouterId, std::hash<std::string_view>, std::equal_to<>> ids_;
  std::vector<srouter::Edge> edges_;
  tsl::robin_map<std::uint64_t, std::uint32_t, IdHash> edge_of_;
  /// Kind 0 says nothing. Every other kind is one direction's own.
  srouter::SettingsTable<StatedLinkSettings> stated_{{StatedLinkSettings{}}, {}};
  std::vector<bool> given_;
  std::multimap<std::string, RouterId, std::less<>> labels_;
  std::map<RouterId, Coordinates> coordinates_;
  std::vector<std::vector<RouterId>> tiers_;
  std::map<std::string, std::size_t> notice_counts_;
};

}  // namespace litebed::jobs
