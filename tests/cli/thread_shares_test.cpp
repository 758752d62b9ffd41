#include "cli/commands/thread_shares.hpp"

#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <thread>
#include <vector>

namespace tbb_ecpp::cli {
namespace {

TEST(ThreadShares, SmallNumbersRunSideBySideAndLargeOnesAlone) {
  const BatchResources server{64, std::size_t{64} << 30};
  EXPECT_EQ(server.most_proofs(), 64U);
  EXPECT_EQ(server.threads_for(332, 1000), 1U);
  EXPECT_EQ(server.threads_for(3322, 1000), 12U);
  EXPECT_EQ(server.threads_for(33'220, 1000), 64U);
  EXPECT_EQ(server.threads_for(332, 2), 32U);
}

TEST(ThreadShares, ASmallBudgetMeansFewerProofsAtOnce) {
  const BatchResources tight{64, 128 << 20};
  EXPECT_EQ(tight.most_proofs(), 2U);
  EXPECT_EQ(tight.memory_for(tight.threads_for(332, 1000)), 64U << 20);
}

TEST(ThreadShares, LoansNeverPassThePoolNorShareANumber) {
  ThreadPool pool(4);
  std::atomic<unsigned> lent = 0;
  std::array<std::atomic<unsigned>, 3> holders{};
  std::vector<std::jthread> borrowers;
  for (unsigned borrower = 0; borrower < 8; ++borrower) {
    borrowers.emplace_back([&, borrower] {
      const Integer n = borrower % 3;
      const unsigned threads = borrower % 4 + 1;
      for (int i = 0; i < 50; ++i) {
        const ThreadPool::Loan loan(pool, threads, n, {});
        EXPECT_LE(lent += threads, 4U);
        EXPECT_EQ(++holders.at(borrower % 3), 1U);
        std::this_thread::yield();
        --holders.at(borrower % 3);
        lent -= threads;
      }
    });
  }
}

TEST(ThreadShares, AStopEndsTheWaitForALoan) {
  ThreadPool pool(1);
  const Integer first = 1;
  const Integer second = 2;
  const ThreadPool::Loan all(pool, 1, first, {});
  const std::jthread waiter([&](const std::stop_token& stop) {
    EXPECT_THROW(ThreadPool::Loan(pool, 1, second, stop), Cancelled);
  });
}

}  // namespace
}  // namespace tbb_ecpp::cli
