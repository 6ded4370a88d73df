#include "jobs/workload/numbering.hpp"

#include <utility>

#include <fmt/format.h>
#include <litebed/hash.hpp>
#include <litebed/prefetch.hpp>
#include <xxhash.h>

#include "io/input_error.hpp"

namespace litebed::jobs {

namespace {

std::uint32_t hash_of_key(const std::string& text) {
  return static_cast<std::uint32_t>(XXH3_64bits(text.data(), text.size()));
}
std::uint32_t hash_of_key(std::uint64_t id) { return static_cast<std::uint32_t>(IdHash()(id)); }

}  // namespace

template <class Key>
void Numbering::look_up(std::span<const Key> keys, std::vector<Key>& known,
                        std::span<std::uint32_t> numbers) {
  const std::span<std::uint32_t> hashes = numbers.first(keys.size());
  for (std::size_t index = 0; index < keys.size(); ++index) {
    hashes[index] = hash_of_key(keys[index]);
    prefetch_bytes(&slots_[hashes[index] & (slots_.size() - 1)]);
  }
  // Most keys are in their first slot.
  for (const std::uint32_t hash : hashes)
    prefetch_bytes(known.data() + std::min<std::size_t>(slots_[hash & (slots_.size() - 1)].number, size_));
  for (std::size_t index = 0; index < keys.size(); ++index) {
    const std::uint32_t hash = hashes[index];
    std::size_t place = probe(hash, hash);
    while (slots_[place].number != kVacant && known[slots_[place].number] != keys[index])
      place = probe(place + 1, hash);
    numbers[index] = slots_[place].number;
    if (numbers[index] != kVacant) continue;
    if (size_ == INT32_MAX)
      throw UnreadableFile(fmt::format("a trace has more than {} objects or clients", INT32_MAX));
    numbers[index] = static_cast<std::uint32_t>(size_++);
    slots_[place] = {hash, numbers[index]};
    known.push_back(keys[index]);
    if (2 * size_ > slots_.size()) grow();
  }
}

void Numbering::number(std::span<const std::string> names, std::span<std::uint32_t> numbers) {
  look_up(names, texts_, numbers);
}

void Numbering::number(std::span<const std::uint64_t> ids, std::span<std::uint32_t> numbers) {
  look_up(ids, ids_, numbers);
}

std::vector<std::string> Numbering::names() && {
  slots_ = {};
  texts_.reserve(size_);
  for (const std::uint64_t id : ids_) texts_.push_back(std::to_string(id));
  return std::move(texts_);
}

std::size_t Numbering::probe(std::size_t start, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t place = start & mask;
  while (slots_[place].number != kVacant && slots_[place].hash != hash) place = (place + 1) & mask;
  return place;
}

void Numbering::grow() {
  for (const Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
    if (slot.number == kVacant) continue;
    std::size_t place = probe(slot.hash, slot.hash);
    while (slots_[place].number != kVacant) place = probe(place + 1, slot.hash);
    slots_[place] = slot;
  }
}

}  // namespace litebed::jobs
