// How the proofs of a batch divide the threads and the memory: small numbers are proved side by
// side, and a large one gets everything.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <set>
#include <stop_token>

#include "tbb_ecpp/common.hpp"

namespace tbb_ecpp::cli {

struct BatchResources {
  unsigned threads = 1;
  std::size_t memory = 0;

  // The most proofs that run at once.
  [[nodiscard]] unsigned most_proofs() const;
  // The threads for a number of that size, when the batch has `numbers_left` that are not finished.
  [[nodiscard]] unsigned threads_for(std::size_t bits, std::size_t numbers_left) const;
  [[nodiscard]] std::size_t memory_for(unsigned share) const { return memory / threads * share; }
};

// Lends threads in the order of the tickets, so that a large number is not starved by small ones
// after it, and does not keep a small one before it waiting for days.
class ThreadPool {
 public:
  explicit ThreadPool(unsigned threads) : free_(threads) {}

  // A place in the queue. Later ones wait until it is spent on a loan, or destroyed.
  class Ticket {
   public:
    explicit Ticket(ThreadPool& pool);
    Ticket(const Ticket&) = delete;
    Ticket& operator=(const Ticket&) = delete;
    ~Ticket();

   private:
    friend ThreadPool;
    ThreadPool& pool_;
    std::uint64_t number_ = 0;
  };

  class Loan {
   public:
    // Also waits for another loan for the same number, whose checkpoint would be locked.
    // Throws Cancelled.
    Loan(const Ticket& ticket, unsigned threads, const Integer& n, const std::stop_token& stop);
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;
    ~Loan();

   private:
    ThreadPool& pool_;
    unsigned threads_;
    const Integer& n_;
  };

 private:
  std::mutex mutex_;
  std::condition_variable_any changed_;
  unsigned free_;
  std::uint64_t tickets_issued_ = 0;
  std::set<std::uint64_t> queue_;
  std::set<Integer> running_;
};

}  // namespace tbb_ecpp::cli
