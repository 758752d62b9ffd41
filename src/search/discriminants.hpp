// Which signed primes and discriminants to try next on a number. Discriminants are products of
// signed primes that are squares modulo n, and are ranked by the gain at which each pays for
// itself: one with t factors and class number h yields 2^t/h curve orders on average, and is tried
// when those are worth more than finding them and, later, building the curve.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "search/plan.hpp"
#include "search/signed_primes.hpp"
#include "search/tables.hpp"
#include "system/executor.hpp"

namespace tbb_ecpp {

inline constexpr std::size_t max_signed_primes = 7;
inline constexpr std::uint64_t max_discriminant = std::uint64_t{1} << 35;
inline constexpr std::uint32_t max_class_number = 100'000;

struct RatedDiscriminant {
  std::int64_t value = 0;
  std::uint32_t class_number = 0;
  float orders = 0;     // expected
  float penalty = 0;    // in bits: its cost in phase 2, less what its orders gain above the usual
  float threshold = 0;  // it is worth trying once gains this low are wanted
  // Places in the list of signed primes, in descending order.
  std::array<std::uint16_t, max_signed_primes> places{};
  std::uint8_t factor_count = 0;

  [[nodiscard]] std::span<const std::uint16_t> factors() const {
    return {places.data(), factor_count};
  }
};

// How many bits higher than usual the threshold of n will be, by which small signed primes are
// squares modulo n. It is zero on average.
double small_split_primes_bonus(const Integer& n, const SearchPlan& plan);

struct Round {
  std::vector<std::int64_t>
      signed_primes;  // the list, as far as this round or an earlier one uses it
  // In the order in which the list comes to cover them.
  std::vector<RatedDiscriminant> discriminants;
  double threshold = 0;  // for the net gain of a cofactor
  double expected_orders = 0;

  // In Cornacchia's algorithm, an order takes about as long again as a discriminant. Most orders
  // come from the first discriminants, so tasks of equal counts would not end together.
  [[nodiscard]] std::size_t work() const {
    return discriminants.size() + static_cast<std::size_t>(expected_orders);
  }
};

// The discriminants not yet tried on n. It widens without bound as rounds use it up.
class DiscriminantPool {
 public:
  // It asks for `spare_roots` roots more than whole batches have.
  DiscriminantPool(Integer n, SearchPlan plan, const ClassNumberTable& class_numbers,
                   std::size_t spare_roots = 0);

  // `waiting` has the net gains of the untested cofactors, which a lower threshold brings in too.
  // A call that is cancelled can be made again.
  Round next_round(std::span<const double> waiting, const Executor& executor = {});
  // As in the last round, or before any those of the plan's first roots.
  std::vector<std::int64_t> signed_primes() { return signed_primes_.first(primes_taken_); }

 private:
  // Those whose threshold is below `floor` are not kept, and are rated again when it falls.
  struct Window : Extent {
    double floor = 0;

    [[nodiscard]] bool holds(const RatedDiscriminant& d) const;
  };
  using Group = std::vector<RatedDiscriminant>;
  struct Yield {
    double primes = 0;  // expected above the threshold
    double profit = 0;  // in bits, before the price of the square root
  };
  struct Choice {
    double threshold = 0;
    std::size_t primes = 0;
    double expected_primes = 0;
  };

  void extend(const Window& window, const Executor& executor);
  void enumerate(RatedDiscriminant& d, const Window& window, Group& held) const;
  void rate(RatedDiscriminant d, double floor, Group& found) const;
  [[nodiscard]] Yield yield_at(double threshold, const Group& group) const;
  [[nodiscard]] Choice choice_at(double threshold, std::span<const double> waiting) const;
  [[nodiscard]] Choice choose(std::span<const double> waiting) const;
  [[nodiscard]] Window wanted_window(const Choice& choice) const;
  Round take(const Choice& choice, const Executor& executor);

  SearchPlan plan_;
  double first_floor_;
  const ClassNumberTable& class_numbers_;
  SignedPrimes signed_primes_;
  std::size_t spare_roots_;
  std::size_t primes_taken_;
  Window window_;
  std::size_t rated_ = 0;  // the discriminants in it
  // By last signed prime, each in descending order of threshold.
  std::vector<Group> groups_;
};

}  // namespace tbb_ecpp
