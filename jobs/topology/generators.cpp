#include "jobs/topology/generators.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <litebed/random.hpp>

#include "io/text/strings.hpp"
#include "jobs/settings/keys.hpp"

namespace litebed::jobs {
namespace {

/// What a generator works with: the job's `topology`, the builder to fill, and a random stream.
struct GeneratorContext {
  const Setting& setting;
  TopologyBuilder& builder;
  Random random;

  /// Reads a key that counts routers, levels or the like.
  [[nodiscard]] RouterId size(std::string_view key, std::uint64_t least = 1) const {
    return static_cast<RouterId>(setting[key].count(least, srouter::kMostRouters));
  }

  /// Refuses a network that would be too large, and otherwise adds its routers. `links` may be an estimate. A
  /// generator calls this once, before it adds a link.
  void begin(double routers, double links) const {
    if (routers > srouter::kMostRouters) {
      setting.fail(
          fmt::format("it would have {:.4g} routers, and the most is {}", routers, srouter::kMostRouters));
    }
    if (links > TopologyBuilder::kMostLinks)
      setting.fail(fmt::format("it would have up to {:.4g} links, and the most is {}", links,
                               TopologyBuilder::kMostLinks));
    refuse_unless_fits(network_memory(routers, links), setting);
    builder.number_routers(static_cast<std::size_t>(routers));
  }
};

void line(GeneratorContext& context) {
  const RouterId routers = context.size("routers");
  context.begin(routers, routers);
  for (RouterId router = 1; router < routers; ++router) context.builder.link(router - 1, router);
}

void ring(GeneratorContext& context) {
  const RouterId routers = context.size("routers", 3);
  line(context);
  context.builder.link(routers - 1, 0);
}

void star(GeneratorContext& context) {
  const RouterId routers = context.size("routers");
  context.begin(routers, routers);
  for (RouterId router = 1; router < routers; ++router) context.builder.link(0, router);
}

void clique(GeneratorContext& context) {
  const RouterId routers = context.size("routers");
  context.begin(routers, routers * (routers - 1.0) / 2);
  for (RouterId a = 0; a < routers; ++a) {
    for (RouterId b = a + 1; b < routers; ++b) context.builder.link(a, b);
  }
}

/// A complete tree. The root is router 0, and the others are numbered level by level.
void tree(GeneratorContext& context) {
  const RouterId branching = context.size("branching");
  const RouterId levels = context.size("levels");
  const double routers =
      branching == 1 ? levels : std::round((std::pow(branching, levels) - 1) / (branching - 1));
  context.begin(routers, routers);
  for (RouterId child = 1; child < routers; ++child) context.builder.link((child - 1) / branching, child);
}

/// A grid, numbered row by row. With `wrap`, each row and column closes into a ring, which makes a torus.
void lattice(GeneratorContext& context, bool wrap) {
  const RouterId width = context.size("width");
  const RouterId height = context.size("height");
  context.begin(1.0 * width * height, 2.0 * width * height);
  for (RouterId router = 0; router < width * height; ++router) {
    const RouterId column = router % width;
    const RouterId row = router / width;
    if (column + 1 < width || (wrap && width > 2))
      context.builder.link(router, row * width + (column + 1) % width);
    if (row + 1 < height || (wrap && height > 2))
      context.builder.link(router, (row + 1) % height * width + column);
  }
}

/// Preferential attachment, which gives a power-law degree distribution. The network starts as a star. Each
/// further router links to `attach` different earlier ones, drawn in proportion to their degree.
void barabasi_albert(GeneratorContext& context) {
  const RouterId attach = context.size("attach");
  const RouterId routers = context.size("routers", attach + 1);
  context.begin(routers, 1.0 * routers * attach);
  // Both ends of every link, so that a uniform draw from this list is proportional to degree.
  std::vector<RouterId> ends;
  for (RouterId leaf = 1; leaf <= attach; ++leaf) {
    context.builder.link(0, leaf);
    ends.insert(ends.end(), {0, leaf});
  }
  for (RouterId router = attach + 1; router < routers; ++router) {
    const std::size_t earlier = ends.size();
    while (ends.size() < earlier + 2 * attach) {
      const RouterId target = ends[context.random.below(earlier)];
      if (context.builder.link(target, router)) ends.insert(ends.end(), {target, router});
    }
  }
}

/// Calls `take` for each pair of routers with this probability. It draws the geometrically distributed gap to
/// the next pair instead of testing every pair, so a sparse graph is fast.
template <class Take>
void draw_pairs(GeneratorContext& context, RouterId routers, double probability, Take take) {
  const double pairs = routers * (routers - 1.0) / 2;
  std::uint64_t a = 0;
  std::uint64_t b = 1;
  for (double index = -1; probability > 0; ++a) {
    const double skipped =
        probability == 1 ? 0 : std::floor(context.random.exponential(-std::log1p(-probability)));
    if ((index += skipped + 1) >= pairs) return;
    for (a += static_cast<std::uint64_t>(skipped); a >= b; ++b) a -= b;
    take(static_cast<RouterId>(a), static_cast<RouterId>(b));
  }
}

/// Links each pair of routers independently, with the same probability.
void erdos_renyi(GeneratorContext& context) {
  const RouterId routers = context.size("routers");
  const double probability = context.setting["probability"].fraction();
  context.begin(routers, probability * routers * routers / 2);
  draw_pairs(context, routers, probability, [&](RouterId a, RouterId b) { context.builder.link(a, b); });
}

/// Places the routers uniformly at random in a square. Two routers at distance d are linked with probability
/// beta x exp(-d / (alpha x L)), where L is the square's diagonal.
void waxman(GeneratorContext& context) {
  const RouterId routers = context.size("routers");
  const double alpha = context.setting["alpha"].positive_number();
  const double beta = context.setting["beta"].fraction();
  context.begin(routers, beta * routers * routers / 2);
  std::vector<std::pair<double, double>> positions(routers);
  for (auto& [x, y] : positions) {
    x = context.random.uniform();
    y = context.random.uniform();
  }
  draw_pairs(context, routers, beta, [&](RouterId a, RouterId b) {
    const double distance =
        std::hypot(positions[a].first - positions[b].first, positions[a].second - positions[b].second);
    if (context.random.chance(std::exp(-distance / (alpha * std::sqrt(2))))) context.builder.link(a, b);
  });
}

/// Router 0 is the publisher. Below it is a tree of domains, with one tier for each level. Each domain is a
/// clique, and its i-th router is linked to the i-th router of its parent domain, or to the publisher in the
/// top domain.
void tiers(GeneratorContext& context) {
  const RouterId levels = context.size("tiers");
  const RouterId size = context.size("routers");
  const RouterId branching = context.setting.find("branching") ? context.size("branching") : 1;
  const double domains =
      branching == 1 ? levels : std::round((std::pow(branching, levels) - 1) / (branching - 1));
  context.begin(1 + domains * size, domains * size * (size + 1.0) / 2);
  context.builder.add_tier({0});
  for (std::uint64_t domain = 0, width = 1; static_cast<double>(domain) < domains; width *= branching) {
    std::vector<RouterId> tier;
    for (const std::uint64_t end = domain + width; domain < end; ++domain) {
      const auto first = static_cast<RouterId>(1 + domain * size);
      for (RouterId member = 0; member < size; ++member) {
        context.builder.link(
            domain == 0 ? 0 : static_cast<RouterId>(1 + (domain - 1) / branching * size + member),
            tier.emplace_back(first + member));
        for (RouterId other = 0; other < member; ++other) context.builder.link(first + other, first + member);
      }
    }
    context.builder.add_tier(std::move(tier));
  }
}

struct Generator {
  std::string name;

  void (*build)(GeneratorContext&);
};

}  // namespace

bool generate_topology(const Setting& setting, std::uint64_t seed, TopologyBuilder& builder) {
  const std::vector<Generator> generators{
      {"line", line},
      {"ring", ring},
      {"star", star},
      {"clique", clique},
      {"tree", tree},
      {"grid", [](GeneratorContext& context) { lattice(context, false); }},
      {"torus", [](GeneratorContext& context) { lattice(context, true); }},
      {"barabasi_albert", barabasi_albert},
      {"erdos_renyi", erdos_renyi},
      {"waxman", waxman},
      {"tiers", tiers},
  };
  const std::string kind = setting["generate"].text();
  std::vector<std::string> names;
  for (const Generator& generator : generators) {
    names.push_back(generator.name);
    if (generator.name != kind) continue;
    const std::vector<std::string> keys = keys_of("topology." + kind);
    setting.allow_only(keys);
    const auto own_seed = setting.find("seed");
    GeneratorContext context{setting, builder, Random(own_seed ? own_seed->count() : seed, 0, "topology")};
    generator.build(context);
    return !own_seed && std::count(keys.begin(), keys.end(), "seed") > 0;
  }
  setting["generate"].fail("unknown generator " + io::in_quotes(kind) + io::suggest(kind, names));
}

}  // namespace litebed::jobs
