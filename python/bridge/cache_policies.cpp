#include "python/bridge/instance.hpp"

namespace litebed::python {
namespace {

/// What replacement and admission policies in Python have in common.
template <class Base>
class PythonCachePolicy : public PythonPart<Base> {
 public:
  using PythonPart<Base>::PythonPart;

  void on_start(Router& router) override { this->start(at(router), Hook::on_start); }

  void report(Report& report, Router& router) override {
    this->tell({.router = &router, .cache = &this->cache(), .report = &report}, Hook::report, report, router);
  }

  [[nodiscard]] Bytes memory(CachePolicy::Load load) const override {
    // An entry of a dict, and its key.
    constexpr std::uint64_t kBytesPerItem = std::is_same_v<Base, ReplacementPolicy> ? 100 : 0;
    constexpr std::uint64_t kBareInstance = 500;
    if (!this->has(Hook::memory)) return {kBareInstance + kBytesPerItem * load.held()};
    const Call call;
    return {this->number_from(this->invoke(Hook::memory, load.fitting, load.seen), Hook::memory, INT64_MAX)};
  }

 protected:
  CallContext at(Router& router) const { return {&router, &this->cache()}; }
};

/// Adds the hooks that take a cache off its fast path, for the policies that have them.
template <class Policy>
class WithRequestHooks final : public Policy {
 public:
  using Policy::Policy;

 private:
  void on_request(const Packet& request, Router& router) override {
    this->tell(this->at(router), Hook::on_request, request, router);
  }
  void on_hit(const Packet& request, Router& router) override {
    this->tell(this->at(router), Hook::on_hit, request, router);
  }
};

/// Translates between the cache's slots and the objects that the policy in Python knows.
class PythonReplacement : public PythonCachePolicy<ReplacementPolicy> {
 public:
  using PythonCachePolicy::PythonCachePolicy;

  bool on_offer(ObjectId item, Router& router) override {
    return ask(true, at(router), Hook::on_offer, item, router);
  }
  void on_insert(Slot /*slot*/, ObjectId item, Router& router) override {
    tell(at(router), Hook::on_insert, item, router);
  }
  void on_use(Slot slot, Router& router) override {
    tell(at(router), Hook::on_use, cache().object_in(slot), router);
  }
  Slot evict(Router& router) override {
    const Call call(at(router));
    return slot_from(invoke(Hook::evict, router), Hook::evict);
  }
  void on_timer(std::uint64_t tag, Router& router) override { tell(at(router), Hook::on_timer, tag, router); }

  void on_erase(Slot slot, Router& router) override {
    if (!has(Hook::on_erase)) return ReplacementPolicy::on_erase(slot, router);
    tell(at(router), Hook::on_erase, cache().object_in(slot), router);
  }

  Slot first_to_leave(const std::function<bool(Slot)>& eligible, Router& router) override {
    if (!has(Hook::first_to_leave)) return ReplacementPolicy::first_to_leave(eligible, router);
    const Call call(at(router));
    const auto is_under_way = std::make_shared<bool>(true);
    Call::at_end([is_under_way] { *is_under_way = false; });
    const py::cpp_function is_eligible([&eligible, this, is_under_way](ObjectId item) {
      if (!*is_under_way) throw std::logic_error("`eligible` was kept past the call that it came with");
      return cache().holds(item) && eligible(cache().slot_of(item));
    });
    const py::object result = invoke(Hook::first_to_leave, is_eligible, router);
    return result.is_none() ? kNoSlot : slot_from(result, Hook::first_to_leave);
  }

  [[nodiscard]] bool needs_capacity() const override { return ask(true, {}, Hook::needs_capacity); }

 private:
  [[nodiscard]] Slot slot_from(py::handle result, Hook hook) const {
    const bool is_number = PyIndex_Check(result.ptr()) != 0;
    const Slot slot = is_number
                          ? cache().slot_of(static_cast<ObjectId>(number_from(result, hook, UINT32_MAX - 1)))
                          : kNoSlot;
    if (slot == kNoSlot) refuse_result(result, hook, "an item that the cache holds");
    return slot;
  }
};

class PythonAdmission : public PythonCachePolicy<AdmissionPolicy> {
 public:
  using PythonCachePolicy::PythonCachePolicy;

  bool admit(Packet& response, Router& router) override {
    return ask(true, at(router), Hook::admit, response, router);
  }
};

template <class Policy>
Policy* new_policy(py::object object) {
  if (Instance::overrides(object, Hook::on_request) || Instance::overrides(object, Hook::on_hit))
    return new WithRequestHooks<Policy>(std::move(object));
  return new Policy(std::move(object));
}

}  // namespace

ReplacementPolicy* new_replacement_policy(py::object object) {
  return new_policy<PythonReplacement>(std::move(object));
}

AdmissionPolicy* new_admission_policy(py::object object) {
  return new_policy<PythonAdmission>(std::move(object));
}

}  // namespace litebed::python
