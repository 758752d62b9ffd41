#include "tbb_ecpp/machine.hpp"

#include <malloc.h>
#include <sys/resource.h>
#include <tbb/info.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <fstream>
#include <string>
#include <vector>

#include "system/control_groups.hpp"
#include "tbb_ecpp/common.hpp"

namespace tbb_ecpp {
namespace {

// A size that /proc/self/status gives in kB.
std::size_t status_bytes(const std::string& key) {
  std::ifstream file("/proc/self/status");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(key)) return 1024 * std::stoull(line.substr(key.size()));
  }
  return 0;
}

// Address space that is mostly never used: the libraries and the program's few threads, and for
// each further thread its stack and a heap of the allocator.
constexpr double program_address_bytes = 256 << 20;
constexpr double thread_address_bytes = (8 + 64) << 20;

std::optional<double> address_limit() {
  rlim_t least = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) least = std::min(least, limit.rlim_cur);
  }
  return least == RLIM_INFINITY ? std::nullopt : std::optional(static_cast<double>(least));
}

double seconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace

// Reading the files of the control groups takes a percent of a small proof's time.
unsigned available_cores() {
  static const double quota = std::min<double>(control_group_cores(), max_threads);
  return static_cast<unsigned>(std::min<double>(tbb::info::default_concurrency(), quota));
}

std::size_t available_memory() {
  static const double installed =
      std::min(control_group_bytes(), static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                                          static_cast<double>(sysconf(_SC_PAGESIZE)));
  double bytes = installed;
  if (const std::optional<double> limit = address_limit()) {
    const double threads = std::min(*limit / 4, available_cores() * thread_address_bytes);
    bytes = std::min(bytes, std::max(*limit - threads - program_address_bytes, *limit / 3));
  }
  return static_cast<std::size_t>(bytes);
}

std::optional<unsigned> threads_within_address_limit() {
  const std::optional<double> limit = address_limit();
  if (!limit) return std::nullopt;
  return static_cast<unsigned>(
      std::min<double>(1 + *limit / 4 / thread_address_bytes, max_threads));
}

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

std::size_t resident_bytes() {
  return status_bytes("VmRSS:");
}

// getrusage() would count the process that started this one as well.
std::size_t peak_resident_bytes() {
  return status_bytes("VmHWM:");
}

double process_cpu_seconds() {
  return seconds_on(CLOCK_PROCESS_CPUTIME_ID);
}

// The system call takes as long as a small task. A thread cannot have lost much time to others
// within 100 microseconds of the last call, so until then the wall clock serves.
double thread_cpu_seconds() {
  constexpr double trusted_seconds = 100e-6;
  thread_local double wall_at_call = -1, cpu_at_call = 0, last = 0;
  double wall = seconds_on(CLOCK_MONOTONIC);
  if (wall - wall_at_call > trusted_seconds) {
    cpu_at_call = seconds_on(CLOCK_THREAD_CPUTIME_ID);
    wall_at_call = wall = seconds_on(CLOCK_MONOTONIC);
    if (cpu_at_call < last - trusted_seconds) last = 0;  // a fork has reset the clock
  }
  return last = std::max(last, cpu_at_call + wall - wall_at_call);
}

// glibc has a heap for each thread, and by itself lets each keep up to 64 MiB of freed blocks.
void keep_free_memory([[maybe_unused]] std::size_t budget, [[maybe_unused]] unsigned threads) {
#ifdef __GLIBC__
  constexpr std::size_t budget_per_heap = 32 << 20;
  // Each heap reserves address space, which a ulimit may make scarce.
  budget = std::min(budget, available_memory());
  const std::size_t heaps = std::clamp<std::size_t>(budget / budget_per_heap, 1, max_threads);
  const std::size_t kept = std::clamp<std::size_t>(budget / threads / 4, 256 << 10, 64 << 20);
  mallopt(M_ARENA_MAX, static_cast<int>(heaps));
  mallopt(M_MMAP_THRESHOLD, static_cast<int>(kept / 2));
  mallopt(M_TRIM_THRESHOLD, static_cast<int>(kept));
  mallopt(M_TOP_PAD, static_cast<int>(kept / 2));  // or a heap grows by a system call for each page
#endif
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace tbb_ecpp
