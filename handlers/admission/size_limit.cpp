#include "handlers/admission/stateless_admission.hpp"

namespace litebed::handlers {
namespace {

/// Admits only objects up to a size, so that one large object cannot evict many small ones. A segment goes by
/// the size of its whole object.
class SizeLimit final : public StatelessAdmission {
 public:
  explicit SizeLimit(const Params& params)
      : most_(params.require<Bytes>("most", "the size of the largest object that is stored")) {}

  bool admit(Packet& response, Router& router) override {
    const Catalog& catalog = router.catalog();
    return catalog.whole().size(catalog.whole_of(response.object)) <= most_;
  }

  void report(Report& report, Router& router) override {
    const Catalog& whole = router.catalog().whole();
    if (router.shared("size_limit.smallest", 0, [&] { return whole.sizes().least; }) > most_)
      report.warn("every object is larger than size_limit's `most`, so the cache stays empty");
  }

 private:
  Bytes most_;
};

}  // namespace

LITEBED_ADMISSION_POLICY(SizeLimit, "size_limit",
                         "Stores only objects up to a size. A segment goes by the size of its whole object.")

}  // namespace litebed::handlers
