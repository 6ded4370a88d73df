// Replaces the program's `new` by one that asks for huge pages for large blocks, and for a large heap. A run
// of a million routers otherwise spends a third of its time on finding pages.
#include <atomic>
#include <cstdlib>
#include <new>

#include <malloc.h>
#include <unistd.h>

#include "io/system/machine.hpp"

// A sanitizer needs its own.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)

namespace {

/// What is added to the heap does not inherit the wish for huge pages, so it is renewed at every change.
void follow_heap() {
  constexpr std::ptrdiff_t kLargeHeap = 64 << 20;
  constexpr int kGrowth = 32 << 20;
  static std::atomic<char*> known_end;
  char* const end = static_cast<char*>(::sbrk(0));
  if (end == known_end.load(std::memory_order_relaxed)) return;
  known_end.store(end, std::memory_order_relaxed);
  static char* const start = end;
  if (end - start < kLargeHeap) return;
  ::mallopt(M_TOP_PAD, kGrowth);
  litebed::io::prefer_huge_pages(start, static_cast<std::size_t>(end - start));
}

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t bytes) {
  void* block = std::malloc(bytes == 0 ? 1 : bytes);
  if (block == nullptr) throw std::bad_alloc();
  if (bytes >= 2 * litebed::io::kHugePage) litebed::io::prefer_huge_pages(block, bytes);
  follow_heap();
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept { std::free(block); }

#endif
