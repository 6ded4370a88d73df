#include "jobs/workload/numbering.hpp"

#include <utility>

#include <fmt/format.h>
#include <xxhash.h>

#include "io/input_error.hpp"

namespace litebed::jobs {

void Numbering::number(std::span<const std::string> names, std::span<std::uint32_t> numbers) {
  const std::span<std::uint32_t> hashes = numbers.first(names.size());
  for (std::size_t index = 0; index < names.size(); ++index) {
    hashes[index] = static_cast<std::uint32_t>(XXH3_64bits(names[index].data(), names[index].size()));
    __builtin_prefetch(&slots_[hashes[index] & (slots_.size() - 1)]);
  }
  for (const std::uint32_t hash : hashes) {
    const std::uint32_t likely = slots_[probe(hash, hash)].number;
    if (likely != kVacant) __builtin_prefetch(&names_[likely]);
  }
  for (std::size_t index = 0; index < names.size(); ++index)
    numbers[index] = find_or_add(names[index], hashes[index]);
}

std::size_t Numbering::probe(std::size_t start, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t place = start & mask;
  while (slots_[place].number != kVacant && slots_[place].hash != hash) place = (place + 1) & mask;
  return place;
}

std::uint32_t Numbering::find_or_add(const std::string& name, std::uint32_t hash) {
  std::size_t place = probe(hash, hash);
  for (; slots_[place].number != kVacant; place = probe(place + 1, hash)) {
    if (names_[slots_[place].number] == name) return slots_[place].number;
  }
  if (names_.size() == INT32_MAX)
    throw UnreadableFile(fmt::format("a trace has more than {} objects or clients", INT32_MAX));
  const auto added = static_cast<std::uint32_t>(names_.size());
  slots_[place] = {hash, added};
  names_.push_back(name);
  if (2 * names_.size() > slots_.size()) grow();
  return added;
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
