#include "cli/commands/thread_shares.hpp"

#include <algorithm>

namespace tbb_ecpp::cli {
namespace {

// What a proof runs well in: about 64 MiB up to 1,000 digits, and then growing with the number.
std::size_t comfortable_memory(std::size_t bits) {
  return std::max<std::size_t>(64 << 20, bits * 20'000);
}

// The threads that one proof keeps busy: 1 up to 400 digits, 11 at 1,000 and 44 at 2,000.
std::size_t useful_threads(std::size_t bits) {
  return std::max<std::size_t>(bits * bits / 1'000'000, 1);
}

}  // namespace

unsigned BatchResources::most_proofs() const {
  return static_cast<unsigned>(std::clamp<std::size_t>(memory / comfortable_memory(0), 1, threads));
}

unsigned BatchResources::threads_for(std::size_t bits, std::size_t numbers_left) const {
  const std::size_t side_by_side = std::max<std::size_t>(
      std::min({threads / useful_threads(bits), memory / comfortable_memory(bits), numbers_left}),
      1);
  return static_cast<unsigned>(threads / side_by_side);
}

ThreadPool::Ticket::Ticket(ThreadPool& pool) : pool_(pool) {
  const std::lock_guard lock(pool_.mutex_);
  number_ = pool_.tickets_issued_++;
  pool_.queue_.insert(number_);
}

ThreadPool::Ticket::~Ticket() {
  const std::lock_guard lock(pool_.mutex_);
  if (pool_.queue_.erase(number_) != 0) pool_.changed_.notify_all();
}

ThreadPool::Loan::Loan(const Ticket& ticket, unsigned threads, const Integer& n,
                       const std::stop_token& stop)
    : pool_(ticket.pool_), threads_(threads), n_(n) {
  std::unique_lock lock(pool_.mutex_);
  const auto may_start = [&] {
    return *pool_.queue_.begin() == ticket.number_ && pool_.free_ >= threads &&
           !pool_.running_.contains(n);
  };
  if (!pool_.changed_.wait(lock, stop, may_start) || stop.stop_requested()) throw Cancelled();
  pool_.queue_.erase(ticket.number_);
  pool_.free_ -= threads;
  pool_.running_.insert(n);
  pool_.changed_.notify_all();
}

ThreadPool::Loan::~Loan() {
  const std::lock_guard lock(pool_.mutex_);
  pool_.free_ += threads_;
  pool_.running_.erase(n_);
  pool_.changed_.notify_all();
}

}  // namespace tbb_ecpp::cli
