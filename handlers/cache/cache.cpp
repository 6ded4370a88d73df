// cache: answers the requests that it can, and keeps some of the responses that pass.
//
//   capacity  a number of objects, or a size
//   policy    the replacement policy (lru)
//   admit     the admission policy (all)
//   initial   objects to start with, newest first
#include <algorithm>

#include <litebed/cache.hpp>

#include "handlers/cache/slot_index.hpp"

namespace litebed::handlers {
namespace {

class Cache final : public Handler, public ObjectStore {
 public:
  explicit Cache(const Params& params)
      : capacity_(params.require<Capacity>("capacity")),
        replacement_(params.part<ReplacementPolicy>("policy", "lru")),
        admission_(params.part<AdmissionPolicy>("admit", "all")),
        initial_(params.get("initial", ObjectList{}).ids) {
    if (!capacity_.in_bytes && initial_.size() > capacity_.amount) {
      params.refuse("initial", "no more objects than the capacity");
    }
  }

  void on_start(Router& router) override {
    for (auto object = initial_.rbegin(); object != initial_.rend(); ++object) store(*object, router);
    if (index_.size() < initial_.size())
      throw std::invalid_argument("its initial objects exceed its capacity");
    initial_ = {};
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request) {
      router.count_lookup(packet);
      return use(packet.object, router) ? Verdict::answer : Verdict::pass;
    }
    if (packet.kind == PacketKind::response && !router.answered(packet)) {
      if (admission_->admit(packet, router)) store(packet.object, router);
      if (packet.offers < UINT16_MAX) ++packet.offers;
    }
    return Verdict::pass;
  }

  [[nodiscard]] bool holds(ObjectId object) const override { return index_.find(object) != SlotIndex::kNone; }
  [[nodiscard]] std::vector<ObjectId> contents() const override { return index_.objects(); }

  [[nodiscard]] Bytes memory(const Catalog& catalog, double responses) const override {
    constexpr std::uint64_t kBytesPerObject = 32;
    if (catalog.objects() == 0) return {};
    const std::uint64_t fitting = capacity_.amount / std::max<std::uint64_t>(1, room_for(0, catalog));
    return {kBytesPerObject * std::min({fitting, catalog.objects(), static_cast<std::uint64_t>(responses)})};
  }

  bool transfer(State& state) override {
    state(index_, used_);
    return replacement_->transfer(state) && admission_->transfer(state);
  }

 private:
  [[nodiscard]] std::uint64_t room_for(ObjectId object, const Catalog& catalog) const {
    return capacity_.in_bytes ? catalog.size(object).count : 1;
  }

  [[nodiscard]] std::uint64_t room_for(ObjectId object, const Router& router) const {
    return capacity_.in_bytes ? room_for(object, router.catalog()) : 1;
  }

  bool use(ObjectId object, Router& router) {
    const Slot slot = index_.find(object);
    if (slot == SlotIndex::kNone) return false;
    replacement_->on_use(slot, router);
    return true;
  }

  void store(ObjectId object, Router& router) {
    const std::uint64_t room = room_for(object, router);
    if (room > capacity_.amount || capacity_.amount == 0 || use(object, router)) return;
    while (used_ + room > capacity_.amount)
      used_ -= room_for(index_.erase(replacement_->evict(router)), router);
    used_ += room;
    replacement_->on_insert(index_.insert(object), object, router);
  }

  Capacity capacity_;
  std::uint64_t used_ = 0;
  std::unique_ptr<ReplacementPolicy> replacement_;
  std::unique_ptr<AdmissionPolicy> admission_;
  SlotIndex index_;
  std::vector<ObjectId> initial_;
};

LITEBED_HANDLER(Cache, "cache")

}  // namespace
}  // namespace litebed::handlers
