#pragma once

#include <cstddef>

namespace litebed {

/// Starts loading the memory at this address into the processor's cache. It need not exist.
inline void prefetch_bytes(const void* address) {
  __builtin_prefetch(address);
  // Without a side effect, GCC removes the calls to a function that does nothing but prefetch.
  asm volatile("");
}

inline void prefetch_bytes(const void* start, std::size_t bytes) {
  constexpr std::size_t kLine = 64;
  const auto* first = static_cast<const char*>(start);
  for (std::size_t offset = 0; offset < bytes; offset += kLine) prefetch_bytes(first + offset);
  prefetch_bytes(first + bytes - 1);
}

}  // namespace litebed
