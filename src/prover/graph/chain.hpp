// The frontier of one proof in the graph. It makes one level the active one, cancels the others,
// saves new links and gives the settled ones to phase 2.
#pragma once

#include <optional>
#include <span>

#include "prover/graph/level_queues.hpp"
#include "prover/graph/packer.hpp"
#include "search/frontier.hpp"

namespace tbb_ecpp {

// One caller at a time: its cohort holds the lock.
class Chain {
 public:
  // For an n above 2^64. The references outlive it.
  Chain(ProofRun& proof, const std::vector<SavedStep>& saved, const CohortPlan& plan,
        Packer& packer);
  // Gives the saved steps to the packer, and starts the search.
  void start(std::vector<SavedStep> saved);

  // Null once the search is over or halted.
  [[nodiscard]] const std::shared_ptr<LevelQueues>& best() const { return best_; }
  [[nodiscard]] unsigned offers() const { return best_ ? best_->offers() : 0; }
  [[nodiscard]] Packer::Steps& steps() { return steps_; }

  struct Child {
    Link link;
    std::shared_ptr<Level> level;
  };
  // Those of the links that hold. This one takes a while, and needs no lock.
  [[nodiscard]] std::vector<Child> children_of(std::vector<Link> links) const;
  // Also for no children, if the level expects another gain than before.
  void add_children(const Level& level, std::span<Child> children);
  [[nodiscard]] std::vector<std::shared_ptr<Level>> levels() const { return frontier_.levels(); }
  // Gives up a number below n, and all that follows it. False if that was known.
  bool reject(const Integer& number);
  // Cancels all its tasks, and offers no more.
  void halt();
  [[nodiscard]] bool has_settled_links() const { return settled_ > 0; }

  struct Position {
    std::vector<std::size_t> chain_bits;  // as in Progress
    std::vector<bool> curves_done;        // for each settled link
    bool chain_complete = false;
    double tables_done = 0;  // a fraction
  };
  [[nodiscard]] Position position() const;
  // As it was made. This one needs no lock.
  [[nodiscard]] const Position& first_position() const { return first_position_; }
  // Once no task is left. It fills in the verdict and what supports it.
  [[nodiscard]] Proof conclusion() const;
  // Likewise. Another chain can start from it.
  [[nodiscard]] GivenWork work() const;

 private:
  [[nodiscard]] bool is_own(std::size_t place, const SavedStep& saved) const;
  void confirm_anchor() const;
  [[nodiscard]] std::shared_ptr<Level> level_of(const Integer& number,
                                                const Integer& generator) const;
  void activate_best_level();
  void save_and_dispatch();

  ProofRun& proof_;
  const CohortPlan& plan_;
  Packer& packer_;
  Packer::Steps steps_;
  Frontier frontier_;
  bool halted_ = false;
  std::shared_ptr<LevelQueues> best_;
  std::vector<std::shared_ptr<LevelQueues>> active_;  // that may have work that is not cancelled
  bool holds_tests_ = false;
  std::vector<Integer> saved_traces_;  // of the links last saved at each depth
  std::size_t settled_ = 0;            // links that phase 2 has
  std::size_t resumed_steps_;
  Position first_position_;
  std::vector<std::size_t> share_;  // the places of the steps that a shard builds
};

}  // namespace tbb_ecpp
