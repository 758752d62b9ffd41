// What a step below one prime takes in the mean, on one thread.
//
// Its discriminants, roots, orders and smooth parts are real, and timed. The luck of the tests
// would drown any difference between two settings or builds, so it is averaged out: every cofactor
// counts as the next prime with its probability, and the search goes on as if it were not. A sample
// of the tests is timed. Each cofactor's curve is priced by the model, at the pace of a timed
// splitting and a timed check.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <vector>

#include "costs/resources.hpp"
#include "search/level.hpp"

namespace tbb_ecpp {

inline constexpr std::array stage_names{"rounds", "square_roots", "cornacchia", "smooth_parts",
                                        "tests",  "descent",      "points"};

struct ExpectedStep {
  double gain = 0;
  std::array<double, stage_names.size()> seconds{};
};

struct SearchTables {
  explicit SearchTables(const Resources& resources);

  ClassNumberTable class_numbers;
  std::vector<PrimeProduct> primes;
  double seconds = 0;  // that they took
};

// Steps with different models share the roots and the samples.
class StepTimer {
 public:
  // The references outlive it.
  StepTimer(const Integer& n, const ProofLimits& limits, const SearchTables& tables);

  ExpectedStep step(const StepModel& model);

 private:
  // The mean time of an item.
  struct Sample {
    double seconds = 0;
    double items = 0;

    [[nodiscard]] double mean() const { return seconds / items; }
  };

  void find_roots(SquareRootWork& work);
  void sample_tests(TestWork work);

  const Integer& n_;
  const ProofLimits& limits_;
  const SearchTables& tables_;
  Integer generator_;
  std::map<Integer, SquareRoot> roots_;
  Sample root_times_, test_times_;
  // Real times over the model's.
  double descent_slowness_, point_slowness_;
};

}  // namespace tbb_ecpp
