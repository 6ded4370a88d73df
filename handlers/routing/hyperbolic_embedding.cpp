#include <complex>
#include <numbers>

#include "handlers/routing/embedding.hpp"

namespace litebed::handlers {
namespace {

/// An isometry of the Poincaré disk, z -> (az + b) / (b*z + a*), composed of turns and straight moves. It is
/// kept scaled to |a| = 1, so that it cannot overflow.
class Isometry {
 public:
  void turn_and_move(double turn, double length) {
    const std::complex<double> a = a_ * std::polar(1.0, turn / 2);
    const std::complex<double> b = b_ * std::polar(1.0, -turn / 2);
    a_ = a * std::cosh(length / 2) + b * std::sinh(length / 2);
    b_ = a * std::sinh(length / 2) + b * std::cosh(length / 2);
    const double size = std::abs(a_);
    a_ /= size;
    b_ /= size;
    log_distance_ += std::log(size);
  }

  /// ln cosh(d / 2), which rises with the distance d from the start.
  [[nodiscard]] double log_distance() const { return log_distance_; }

 private:
  std::complex<double> a_ = 1;
  std::complex<double> b_ = 0;
  double log_distance_ = 0;
};

/// Kleinberg's embedding of a spanning tree into the hyperbolic plane.
///
/// 1. The plane is tiled with ideal regular polygons, which have one side for each tree link of the router
///    with the most.
/// 2. The root is at the center of one polygon, and each child at the center of a polygon next to its
///    parent's.
/// 3. The next hop is the neighbor at the least hyperbolic distance from the target, if that is less than the
///    router's own.
///
/// Points in the Poincaré disk would need digits in proportion to their depth. So a coordinate is kept as the
/// turns that lead to it, and a distance is composed from the turns between the two ends, which loses no
/// precision.
class HyperbolicEmbedding final : public Embedding {
 public:
  explicit HyperbolicEmbedding(SpanningTree tree) : tree_(std::move(tree)), bearings_(tree_.order.size()) {
    std::size_t sides = 3;
    const auto first_side = [this](RouterId router) { return router == tree_.order.front() ? 0U : 1U; };
    for (const RouterId router : tree_.order)
      sides = std::max(sides, first_side(router) + tree_.children[router].size());
    step_ = 2 * std::acosh(1 / std::sin(kPi / static_cast<double>(sides)));
    for (const RouterId router : tree_.order) {
      double side = first_side(router);
      for (const RouterId child : tree_.children[router])
        bearings_[child] = 2 * kPi * side++ / static_cast<double>(sides);
    }
  }

  [[nodiscard]] RouterId toward_router(const Network& network, RouterId at, RouterId target) const override {
    return at == target ? at : nearest(network, at, {target, 0, 0});
  }

  /// A key's hash gives a radius and an angle in the disk.
  [[nodiscard]] RouterId toward_key(const Network& network, RouterId at, std::uint64_t key) const override {
    Random hash(0, key, "key");
    const double radius = static_cast<double>(hash() >> 32) * 0x1p-32;
    return nearest(network, at, {tree_.order.front(), 2 * kPi * hash.uniform(), 2 * std::atanh(radius)});
  }

 private:
  static constexpr double kPi = std::numbers::pi;

  /// The point at distance `length` from the router `anchor`, in the direction `bearing`.
  struct Point {
    RouterId anchor;
    double bearing;
    double length;
  };

  [[nodiscard]] RouterId nearest(const Network& network, RouterId at, const Point& point) const {
    std::pair best(log_distance(at, point), at);
    for (const RouterId neighbor : network.neighbors(at)) {
      if (const double own = log_distance(neighbor, point); own < best.first) best = {own, neighbor};
    }
    return best.second;
  }

  /// Follows the tree from `from` to the point. At each router, the parent lies at bearing 0.
  [[nodiscard]] double log_distance(RouterId from, const Point& point) const {
    Isometry path;
    double came_from = 0;
    const auto go = [&](double bearing, double length) {
      path.turn_and_move(kPi + bearing - came_from, length);
    };
    std::vector<RouterId> descent;
    for (RouterId to = point.anchor; from != to;) {
      if (tree_.depth[to] > tree_.depth[from]) {
        to = tree_.parent[descent.emplace_back(to)];
        continue;
      }
      go(0, step_);
      came_from = bearings_[from];
      from = tree_.parent[from];
    }
    for (auto child = descent.rbegin(); child != descent.rend(); ++child) {
      go(bearings_[*child], step_);
      came_from = 0;
    }
    go(point.bearing, point.length);
    return path.log_distance();
  }

  SpanningTree tree_;
  /// By router, its direction as seen from its parent.
  std::vector<double> bearings_;
  /// The length of a link of the tree.
  double step_ = 0;
};

}  // namespace

const Embedding& hyperbolic_embedding(Router& router, SpanningTree::Kind tree) {
  return router.shared("hyperbolic_embedding", static_cast<std::uint64_t>(tree),
                       [&] { return HyperbolicEmbedding(SpanningTree(router.network(), tree)); });
}

}  // namespace litebed::handlers
