#include "jobs/topology/generators.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <litebed/random.hpp>

#include "jobs/placement/memory.hpp"
#include "jobs/text/words.hpp"

namespace litebed::jobs {
namespace {

struct Draft {
  const Setting& setting;
  TopologyBuilder& builder;
  Random random;

  [[nodiscard]] RouterId size(std::string_view key, std::uint64_t least = 1) const {
    return static_cast<RouterId>(setting[key].count(least, srouter::kMostRouters));
  }

  /// Refuses a network that is too large before any of it is built.
  void begin(double routers, double links) const {
    if (routers > srouter::kMostRouters) {
      setting.fail(
          fmt::format("it would have {:.4g} routers, and the most is {}", routers, srouter::kMostRouters));
    }
    refuse_unless_fits(network_memory(routers, links), setting);
    builder.number_routers(static_cast<std::size_t>(routers));
  }
};

void line(Draft& draft) {
  const RouterId routers = draft.size("routers");
  draft.begin(routers, routers);
  for (RouterId router = 1; router < routers; ++router) draft.builder.link(router - 1, router);
}

void ring(Draft& draft) {
  const RouterId routers = draft.size("routers", 3);
  line(draft);
  draft.builder.link(routers - 1, 0);
}

void star(Draft& draft) {
  const RouterId routers = draft.size("routers");
  draft.begin(routers, routers);
  for (RouterId router = 1; router < routers; ++router) draft.builder.link(0, router);
}

void clique(Draft& draft) {
  const RouterId routers = draft.size("routers");
  draft.begin(routers, routers * (routers - 1.0) / 2);
  for (RouterId a = 0; a < routers; ++a) {
    for (RouterId b = a + 1; b < routers; ++b) draft.builder.link(a, b);
  }
}

void tree(Draft& draft) {
  const RouterId branching = draft.size("branching");
  const RouterId levels = draft.size("levels");
  const double routers =
      branching == 1 ? levels : std::round((std::pow(branching, levels) - 1) / (branching - 1));
  draft.begin(routers, routers);
  for (RouterId child = 1; child < routers; ++child) draft.builder.link((child - 1) / branching, child);
}

void lattice(Draft& draft, bool wrap) {
  const RouterId width = draft.size("width");
  const RouterId height = draft.size("height");
  draft.begin(1.0 * width * height, 2.0 * width * height);
  for (RouterId router = 0; router < width * height; ++router) {
    const RouterId column = router % width;
    const RouterId row = router / width;
    if (column + 1 < width || (wrap && width > 2))
      draft.builder.link(router, row * width + (column + 1) % width);
    if (row + 1 < height || (wrap && height > 2))
      draft.builder.link(router, (row + 1) % height * width + column);
  }
}

/// It starts as a star. Each later router links to `attach` earlier ones, picked in proportion to their
/// degree.
void barabasi_albert(Draft& draft) {
  const RouterId attach = draft.size("attach");
  const RouterId routers = draft.size("routers", attach + 1);
  draft.begin(routers, 1.0 * routers * attach);
  std::vector<RouterId> ends;
  for (RouterId leaf = 1; leaf <= attach; ++leaf) {
    draft.builder.link(0, leaf);
    ends.insert(ends.end(), {0, leaf});
  }
  for (RouterId router = attach + 1; router < routers; ++router) {
    const std::size_t earlier = ends.size();
    while (ends.size() < earlier + 2 * attach) {
      const RouterId target = ends[draft.random.below(earlier)];
      if (draft.builder.link(target, router)) ends.insert(ends.end(), {target, router});
    }
  }
}

struct Generator {
  std::string name;
  std::vector<std::string> keys;
  void (*build)(Draft&);
};

}  // namespace

bool generate_topology(const Setting& setting, std::uint64_t seed, TopologyBuilder& builder) {
  const std::vector<Generator> generators{
      {"line", {"routers"}, line},
      {"ring", {"routers"}, ring},
      {"star", {"routers"}, star},
      {"clique", {"routers"}, clique},
      {"tree", {"branching", "levels"}, tree},
      {"grid", {"width", "height"}, [](Draft& draft) { lattice(draft, false); }},
      {"torus", {"width", "height"}, [](Draft& draft) { lattice(draft, true); }},
      {"barabasi_albert", {"routers", "attach", "seed"}, barabasi_albert},
  };
  const std::string kind = setting["generate"].text();
  std::vector<std::string> names;
  for (const Generator& generator : generators) {
    names.push_back(generator.name);
    if (generator.name != kind) continue;
    std::vector<std::string> keys = generator.keys;
    keys.emplace_back("generate");
    setting.allow_only(keys);
    const auto own_seed = setting.find("seed");
    Draft draft{setting, builder, Random(own_seed ? own_seed->count() : seed, 0, "topology")};
    generator.build(draft);
    return !own_seed && std::count(keys.begin(), keys.end(), "seed") > 0;
  }
  setting["generate"].fail("unknown generator " + in_quotes(kind) + suggest(kind, names));
}

}  // namespace litebed::jobs
