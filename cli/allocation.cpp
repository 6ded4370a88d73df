// Replaces the program's `new` by one that asks for huge pages for large blocks.
#include <cstdlib>
#include <new>

#include "io/system/machine.hpp"

// A sanitizer needs its own.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)

[[gnu::noinline]] void* operator new(std::size_t bytes) {
  void* block = std::malloc(bytes == 0 ? 1 : bytes);
  if (block == nullptr) throw std::bad_alloc();
  if (bytes >= 2 * litebed::io::kHugePage) litebed::io::prefer_huge_pages(block, bytes);
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept { std::free(block); }

#endif
