#include <malloc.h>
#include <atomic>
#include <cstdlib>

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

// glibc lets a program replace these, for operator new and zstd too.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
extern "C" {
void* __libc_realloc(void* block, std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void __libc_free(void* block);

void* realloc(void* block, std::size_t size) noexcept {
  fugue::bench::count(block, -1);
  void* grown = __libc_realloc(block, size);
  fugue::bench::count(grown, 1);
  return grown;
}

void* malloc(std::size_t size) noexcept {
  void* block = __libc_realloc(nullptr, size);
  fugue::bench::count(block, 1);
  return block;
}

void* calloc(std::size_t count, std::size_t size) noexcept {
  void* block = __libc_calloc(count, size);
  fugue::bench::count(block, 1);
  return block;
}

void free(void* block) noexcept {
  fugue::bench::count(block, -1);
  __libc_free(block);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
