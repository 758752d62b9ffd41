// The search below one number, which is one level of the chain: what waits between its substeps.
// Work is taken out as values, in the amounts that the caller asks for, done anywhere by the
// functions of substeps.hpp, and put back whether it was done or not.
#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <vector>

#include "numbers/link.hpp"
#include "search/discriminants.hpp"
#include "search/substeps.hpp"

namespace tbb_ecpp {

// One caller at a time, but for the functions of the first group.
class Level {
 public:
  // The generator is as in Radicand.
  Level(const Integer& n, const SearchPlan& plan, const ClassNumberTable& class_numbers,
        Integer sylow_generator = 0);

  [[nodiscard]] const Integer& n() const { return n_; }
  [[nodiscard]] const SearchPlan& plan() const { return plan_; }
  [[nodiscard]] double bonus() const { return bonus_; }  // small_split_primes_bonus() of n
  // The net gain that further work here can be expected to be worth. Taking work out does not
  // change it, or the frontier would cancel the work that it has just asked for.
  [[nodiscard]] double best_expected_gain() const { return best_expected_gain_; }
  [[nodiscard]] std::size_t tests_out() const { return tests_out_; }

  // Whether the discriminants of the rounds so far are all solved, and their orders all smoothed.
  [[nodiscard]] bool discriminants_drained() const;
  [[nodiscard]] bool orders_drained() const;

  // Only once the orders are drained.
  RoundWork take_round();
  void put(RoundWork& work);

  [[nodiscard]] bool has_roots_to_take() const;
  [[nodiscard]] bool lacks_generator() const { return needs_generator_ && sylow_generator_ == 0; }
  [[nodiscard]] bool seeks_generator() const { return seeking_generator_; }
  // For the roots that have not started, and their generator.
  [[nodiscard]] std::size_t root_lanes_wanted() const;
  // For that many lanes.
  SquareRootWork take_roots(std::size_t count);
  void put(SquareRootWork& work);

  // Whether the next `count`, or all that are left, have their roots.
  [[nodiscard]] bool has_discriminants(std::size_t count) const;
  // For about that much of Round::work(), and so at most that many.
  CornacchiaWork take_discriminants(std::size_t work);
  void put(CornacchiaWork& work);

  [[nodiscard]] std::size_t orders_waiting() const { return orders_.size(); }
  SmoothingWork take_orders(std::size_t count);
  void put(SmoothingWork& work);

  // Whether the best one exceeds the threshold by that much.
  [[nodiscard]] bool has_cofactor(double margin) const;
  // The best, and the next best for the other lanes.
  TestWork take_cofactors(std::size_t count);
  // The links that the tests found, with the best first.
  std::vector<Link> put(TestWork& work);

  // A level that stays without a child also factors its composite cofactors, once between rounds.
  [[nodiscard]] bool is_barren() const;
  [[nodiscard]] bool has_composites() const;
  FactoringWork take_composites(std::size_t count);
  void put(FactoringWork& work);

 private:
  // It is small, since every cache line that the heap touches lengthens the search's lock.
  struct Untested {
    double net_gain;
    Cofactor* cofactor;
  };

  void want_roots_of(std::vector<std::int64_t> signed_primes);
  [[nodiscard]] bool has_free_root(std::size_t place) const;  // as in square_roots.hpp
  void add_cofactors(std::vector<Cofactor>& cofactors);
  void update_expected_gain();
  [[nodiscard]] Link link_to(const Cofactor& cofactor) const;

  Integer n_;
  SearchPlan plan_;
  double bonus_;
  std::unique_ptr<DiscriminantPool> pool_;  // null while a round is being planned
  std::size_t rounds_ = 0;
  double threshold_;
  std::atomic<double> best_expected_gain_;

  std::vector<std::int64_t> signed_primes_;
  std::deque<SquareRoot> roots_;  // zero until known; a deque, so that work can point into it
  std::deque<std::size_t> roots_to_do_;         // places
  std::vector<const SquareRoot*> known_roots_;  // at the start of the list
  bool needs_generator_;
  Integer sylow_generator_;
  bool seeking_generator_ = false;
  std::vector<SquareRootWork> started_roots_;

  std::vector<RatedDiscriminant> discriminants_;  // of the last round
  std::size_t discriminants_taken_ = 0;
  std::vector<CornacchiaWork> unsolved_;  // that came back
  std::vector<Order> orders_;
  std::deque<Cofactor> cofactors_;  // each stays, empty, when it is taken
  std::vector<Untested> untested_;  // a heap by net gain
  std::vector<Cofactor> composites_;
  std::size_t rounds_factored_ = 0;

  // Work that is out.
  std::size_t solving_ = 0;
  std::size_t smoothing_ = 0;
  std::deque<double> testing_;  // the best net gain of each, in descending order
  std::atomic<std::size_t> tests_out_ = 0;
};

}  // namespace tbb_ecpp
