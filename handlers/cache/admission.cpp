// The admission policies that need no state.
//
//   all              every cache on the way keeps a copy
//   leave_copy_down  only the first cache that is offered the response
//   edge             only the last
//   probability      each cache by itself, written {"probability": p}
#include <algorithm>

#include <litebed/cache.hpp>

namespace litebed::handlers {
namespace {

class Stateless : public AdmissionPolicy {
 public:
  bool transfer(State& /*state*/) final { return true; }
};

class All final : public Stateless {
 public:
  bool admit(Packet& /*response*/, Router& /*router*/) override { return true; }
};

class LeaveCopyDown final : public Stateless {
 public:
  bool admit(Packet& response, Router& /*router*/) override { return response.offers == 0; }
};

class Edge final : public Stateless {
 public:
  bool admit(Packet& response, Router& router) override {
    return std::none_of(response.path.begin(), response.path.end(),
                        [&](const Hop& ahead) { return router.network().runs(ahead.router, "cache"); });
  }
};

class Probability final : public Stateless {
 public:
  explicit Probability(const Params& params) : probability_(params.require<Fraction>("probability").value) {}

  bool admit(Packet& /*response*/, Router& router) override { return router.random().chance(probability_); }

 private:
  double probability_;
};

LITEBED_ADMISSION_POLICY(All, "all")
LITEBED_ADMISSION_POLICY(LeaveCopyDown, "leave_copy_down")
LITEBED_ADMISSION_POLICY(Edge, "edge")
LITEBED_ADMISSION_POLICY(Probability, "probability")

}  // namespace
}  // namespace litebed::handlers
