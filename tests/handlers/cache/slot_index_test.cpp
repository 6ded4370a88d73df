#include "handlers/cache/slot_index.hpp"

#include <litebed/random.hpp>

#include "support/property.hpp"

namespace litebed::test {
namespace {

/// Objects that all fall into the first group of any table with up to 1,024 groups.
std::vector<ObjectId> colliding_objects(std::size_t count) {
  std::vector<ObjectId> objects;
  for (ObjectId object = 0; objects.size() < count; ++object) {
    if (object * 0x9e3779b97f4a7c15 >> 54 == 0) objects.push_back(object);
  }
  return objects;
}

TEST(SlotIndex, AgreesWithAMapEvenIfAllObjectsCollide) {
  const std::vector<ObjectId> colliding = colliding_objects(800);
  check_property(40, [&] {
    Random random(static_cast<std::uint64_t>(pick(0, 1000)), 0, "test");
    const auto objects = static_cast<std::size_t>(pick(1, 800));
    const bool collide = pick(0, 1) == 1;
    handlers::SlotIndex index;
    std::map<ObjectId, Slot> model;
    std::size_t most_held = 0;
    for (int step = 0; step < 5000; ++step) {
      const auto drawn = static_cast<ObjectId>(random.below(objects));
      const ObjectId object = collide ? colliding[drawn] : drawn;
      if (const auto held = model.extract(object)) {
        RC_ASSERT(index.find(object) == held.mapped());
        RC_ASSERT(index.erase(held.mapped()) == object);
        continue;
      }
      RC_ASSERT(index.find(object) == kNoSlot);
      const Slot slot = model[object] = index.insert(object);
      most_held = std::max(most_held, model.size());
      RC_ASSERT(slot < most_held);
    }
    RC_ASSERT(index.objects().size() == model.size());
    for (const auto& [object, slot] : model) RC_ASSERT(index.object_in(slot) == object);
  });
}

}  // namespace
}  // namespace litebed::test
