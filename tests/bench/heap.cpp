#include <malloc.h>
#include <atomic>
#include <cstdlib>
#include <new>

#include "bench/measure.hpp"

namespace fugue::bench {
namespace {

std::atomic<bool> is_counting = false;
std::atomic<std::int64_t> held = 0;
std::atomic<std::int64_t> most = 0;

void count(void* block, std::int64_t sign) {
  if (!is_counting.load(std::memory_order_relaxed)) return;
  const std::int64_t now = held += sign * static_cast<std::int64_t>(malloc_usable_size(block));
  if (now > most) most = now;
}

}  // namespace

Heap heap_of(const Job& job) {
  held = most = 0;
  is_counting = true;
  job();
  is_counting = false;
  return {static_cast<double>(most), static_cast<double>(held)};
}

}  // namespace fugue::bench

void* operator new(std::size_t size) {
  void* block = std::malloc(size);
  if (block == nullptr) throw std::bad_alloc();
  fugue::bench::count(block, 1);
  return block;
}

void operator delete(void* block) noexcept {
  fugue::bench::count(block, -1);
  std::free(block);
}

void operator delete(void* block, std::size_t /*size*/) noexcept {
  operator delete(block);
}
