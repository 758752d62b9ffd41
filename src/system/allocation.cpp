#include "system/allocation.hpp"

#include <flint/flint.h>
#include <gmp.h>
#include <sys/mman.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <thread>

namespace tbb_ecpp {
namespace {

// It is never touched, so it takes address space and no memory.
constexpr std::size_t reserve_bytes = 8 << 20;

// The allocators of a C library have nowhere else to keep their state.
struct Guard {
  std::atomic<void (*)()> last_resort = nullptr;
  std::atomic<void*> reserve = nullptr;
  std::atomic<std::uint64_t> failures = 0;
};

Guard& guard() {
  static Guard instance;
  return instance;
}

void abort_for_memory() {
  std::fputs("out of memory in GMP or FLINT\n", stderr);
  std::abort();
}

// While it waits, the other tasks are cancelled and free their memory, and the checkpoint is
// written.
template <class Allocate>
void* allocate_with_retries(std::size_t size, const Allocate& allocate) {
  for (int turn = 0; turn < 40; ++turn) {
    if (void* block = allocate(); block != nullptr || size == 0) return block;
    ++guard().failures;
    if (void* reserve = guard().reserve.exchange(nullptr)) {
      munmap(reserve, reserve_bytes);
    } else {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
  }
  guard().last_resort.load()();
  std::abort();
}

void* guarded_malloc(std::size_t size) {
  return allocate_with_retries(size, [&] { return std::malloc(size); });
}

void* guarded_calloc(std::size_t count, std::size_t size) {
  return allocate_with_retries(count * size, [&] { return std::calloc(count, size); });
}

void* guarded_realloc(void* block, std::size_t size) {
  return allocate_with_retries(size, [&] { return std::realloc(block, size); });
}

}  // namespace

void guard_allocations(void (*last_resort)()) {
  guard().last_resort = last_resort != nullptr ? last_resort : abort_for_memory;
  mp_set_memory_functions(
      guarded_malloc,
      [](void* block, std::size_t /*old_size*/, std::size_t size) {
        return guarded_realloc(block, size);
      },
      nullptr);
  __flint_set_memory_functions(guarded_malloc, guarded_calloc, guarded_realloc, std::free);
}

std::uint64_t allocation_failures() {
  return guard().failures;
}

std::uint64_t watch_allocations() {
  if (guard().last_resort != nullptr && guard().reserve == nullptr) {
    void* reserve =
        mmap(nullptr, reserve_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    void* none = nullptr;
    if (reserve != MAP_FAILED && !guard().reserve.compare_exchange_strong(none, reserve)) {
      munmap(reserve, reserve_bytes);
    }
  }
  return allocation_failures();
}

void touch_free_memory(std::size_t bytes) {
  void* const block = std::malloc(bytes);
  if (block != nullptr) explicit_bzero(block, bytes);
  std::free(block);
}

}  // namespace tbb_ecpp
