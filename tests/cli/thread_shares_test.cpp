#include "cli/commands/thread_shares.hpp"

#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <chrono>
#include <optional>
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
        const ThreadPool::Loan loan(ThreadPool::Ticket(pool), threads, n, {});
        EXPECT_LE(lent += threads, 4U);
        EXPECT_EQ(++holders.at(borrower % 3), 1U);
        std::this_thread::yield();
        --holders.at(borrower % 3);
        lent -= threads;
      }
    });
  }
}

TEST(ThreadShares, ALoanWaitsForEarlierTicketsUntilTheyAreSpentOrDropped) {
  ThreadPool pool(2);
  const Integer small = 97;
  const Integer large = 1009;
  const ThreadPool::Ticket slow(pool);
  std::optional<ThreadPool::Ticket> bad_line(pool);
  const ThreadPool::Ticket eager(pool);
  std::atomic<bool> lent = false;
  std::jthread borrower([&] {
    const ThreadPool::Loan all(eager, 2, large, {});
    lent = true;
  });
  const auto lent_after_a_while = [&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    return lent.load();
  };
  EXPECT_FALSE(lent_after_a_while());
  { const ThreadPool::Loan one(slow, 1, small, {}); }
  EXPECT_FALSE(lent_after_a_while());
  bad_line.reset();
  borrower.join();
  EXPECT_TRUE(lent);
}

TEST(ThreadShares, AStopEndsTheWaitForALoan) {
  ThreadPool pool(1);
  const Integer first = 1;
  const Integer second = 2;
  const ThreadPool::Loan all(ThreadPool::Ticket(pool), 1, first, {});
  const std::jthread waiter([&](const std::stop_token& stop) {
    EXPECT_THROW(ThreadPool::Loan(ThreadPool::Ticket(pool), 1, second, stop), Cancelled);
  });
}

}  // namespace
}  // namespace tbb_ecpp::cli
