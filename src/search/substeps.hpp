// The substeps of the search below a number n, each as a unit of work that holds its input and
// receives its output. A unit that is cancelled keeps its input, and can be run again. Units share
// nothing that changes, so any number may run at once.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "numbers/square_roots.hpp"
#include "search/cornacchia.hpp"
#include "search/discriminants.hpp"
#include "search/factoring.hpp"
#include "search/smooth_parts.hpp"
#include "system/executor.hpp"

namespace tbb_ecpp {

// The curve order n + 1 - trace.
struct Order {
  RatedDiscriminant discriminant;
  Integer trace;
};

// What is left of an order without its small primes. If it is prime, it can be the next number.
struct Cofactor {
  Order order;
  Integer value;
  double net_gain = 0;          // as in Link
  Integer sylow_generator = 0;  // modulo the value, if its test gave one
};

struct RoundWork {
  std::unique_ptr<DiscriminantPool> pool;
  std::vector<double> waiting;
  std::optional<Round> round = {};

  void run(const Executor& executor);
};

struct SquareRootWork {
  // Roots modulo n may need a generator (see Radicand). One unit finds it, in a lane beside its
  // roots or else alone. Those that run meanwhile only start their roots, for a later one to
  // finish.
  enum class Kind { whole, whole_and_generator, generator, start, finish };

  Kind kind = Kind::whole;
  std::vector<std::size_t> places = {};  // in the list of signed primes
  std::vector<Radicand> radicands = {};
  std::size_t lanes = 0;  // that its powers take
  bool done = false;
  std::vector<SquareRoot> roots = {};
  Integer generator = 0;
  std::optional<std::string> evidence = {};  // that n is composite, in place of the roots
  bool corrected = false;                    // a first attempt failed, and the second did not

  void run(const Integer& n, const Arithmetic& arithmetic, const Executor& executor);
};

// It points into its level, which starts no new round before the work is done.
struct CornacchiaWork {
  std::span<const RatedDiscriminant> discriminants;
  std::span<const SquareRoot* const> roots;  // by place
  std::optional<std::vector<Order>> orders = {};

  void run(const Integer& n, const Arithmetic& arithmetic, const Executor& executor);
};

struct SmoothingWork {
  std::vector<Order> orders;
  std::optional<std::vector<Cofactor>> cofactors = {};  // those of a size that can make a step

  void run(const Integer& n, const SearchPlan& plan, const Arithmetic& arithmetic,
           std::span<const PrimeProduct> primes, const Executor& executor);
};

struct TestWork {
  std::vector<Cofactor> cofactors;  // the best first
  std::optional<std::vector<bool>> probable_primes = {};

  void run(const Arithmetic& arithmetic, const Executor& executor);
};

struct FactoringWork {
  std::vector<Cofactor> composites;
  FactoringEffort effort;
  std::optional<std::vector<Cofactor>> cofactors = {};

  void run(const Integer& n, const SearchPlan& plan, const Arithmetic& arithmetic,
           const Executor& executor);
};

template <class Work>
struct WorkBelow {
  const Integer& n;
  const SearchPlan& plan;
  Work& work;
};

// As run() for each, but the units fill each other's lanes, or share one pass over the primes. The
// largest number comes first.
void run_together(const std::vector<WorkBelow<SquareRootWork>>& units, const Arithmetic& arithmetic,
                  const Executor& executor);
void run_together(const std::vector<WorkBelow<SmoothingWork>>& units, const Arithmetic& arithmetic,
                  std::span<const PrimeProduct> primes, const Executor& executor);
void run_together(const std::vector<WorkBelow<TestWork>>& units, const Arithmetic& arithmetic,
                  const Executor& executor);

}  // namespace tbb_ecpp
