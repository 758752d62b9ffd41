#include "search/discriminants.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>

#include "search/gain_distribution.hpp"

namespace tbb_ecpp {
namespace {

constexpr std::size_t max_list_size = std::numeric_limits<std::uint16_t>::max();
// No threshold is above this many units of gain.
constexpr double most_gain_units = 3;
// A part of a loop should take longer than waking a thread does: rating the discriminants that so
// much of a window's limit brings, or sorting so many of a round.
constexpr double limit_per_part = 1e5, sorted_per_part = 2000;

double size_of(const RatedDiscriminant& d) {
  return std::abs(static_cast<double>(d.value));
}

double squared_reach(const RatedDiscriminant& d) {
  return size_of(d) / static_cast<double>(1U << (2 * (d.factor_count - 1)));
}

// Neighbouring groups have similar sizes, so each part takes every so many.
template <class Body>
void for_each_place(std::size_t places, double parts_wanted, const Executor& executor,
                    const Body& body) {
  const std::size_t parts = std::min(places, static_cast<std::size_t>(parts_wanted) + 1);
  executor.for_each(parts, [&](std::size_t part) {
    for (std::size_t place = part; place < places; place += parts) body(place);
  });
}

}  // namespace

// A signed prime q multiplies the supply of orders by about 1 + 2/sqrt|q|.
double small_split_primes_bonus(const Integer& n, const SearchPlan& plan) {
  static const auto weights = [] {
    std::vector<std::pair<int, double>> list;
    for (const int q : {-3, -4, 5, -7, 8, -8, -11, 13, 17, -19, -23, 29, -31, 37}) {
      list.emplace_back(q, std::log1p(2 / std::sqrt(std::abs(q))) / 2);
    }
    return list;
  }();
  double log_supply = 0;
  for (const auto& [q, weight] : weights) log_supply += mpz_si_kronecker(q, n.get_mpz_t()) * weight;
  return plan.supply_bits * log_supply;
}

bool DiscriminantPool::Window::holds(const RatedDiscriminant& d) const {
  return d.places[0] < primes && size_of(d) <= limit && squared_reach(d) <= reach * reach;
}

DiscriminantPool::DiscriminantPool(Integer n, SearchPlan plan,
                                   const ClassNumberTable& class_numbers, std::size_t spare_roots)
    : plan_(std::move(plan)),
      first_floor_(plan_.threshold + small_split_primes_bonus(n, plan_) - plan_.gain_unit),
      class_numbers_(class_numbers),
      signed_primes_(std::move(n)),
      spare_roots_(spare_roots),
      primes_taken_(plan_.first_roots > 0 ? plan_.first_roots + spare_roots : 0) {}

Round DiscriminantPool::next_round(std::span<const double> waiting, const Executor& executor) {
  if (window_.primes == 0) {
    Window first{plan_.extent, first_floor_};
    first.primes = std::max(first.primes, primes_taken_ + plan_.root_lanes);
    first.limit = std::min(first.limit, static_cast<double>(class_numbers_.limit()));
    extend(first, executor);
  }
  for (;;) {
    const Choice choice = choose(waiting);
    const Window wanted = wanted_window(choice);
    if (wanted.primes == window_.primes && wanted.limit == window_.limit)
      return take(choice, executor);
    extend(wanted, executor);
  }
}

// More signed primes when all are in use. Larger discriminants when the threshold has fallen so far
// that they must pay: each widening asks for a further fall. Past the table of class
// numbers it must also pay for computing them. The floor gives way to the threshold.
DiscriminantPool::Window DiscriminantPool::wanted_window(const Choice& choice) const {
  Window wanted = window_;
  const bool short_of_orders = choice.expected_primes < plan_.primes_per_round;
  if (short_of_orders || choice.primes + plan_.root_lanes > window_.primes) {
    wanted.primes = std::min(window_.primes * 4 / 3 + plan_.root_lanes, max_list_size);
  }
  const double widening = std::log2(window_.limit / plan_.extent.limit);
  const double fall = (plan_.threshold - choice.threshold) / plan_.gain_unit;
  const bool past_table = 4 * window_.limit > static_cast<double>(class_numbers_.limit());
  const double price = past_table ? static_cast<double>(rated_) * plan_.class_number_price : 0;
  const bool falls_short =
      fall > plan_.widening_units * (1 + widening * std::max(widening, 0.0) / 4) +
                 price / (4 * plan_.widening_bits);
  if (widening < 0 && (price < plan_.widening_bits || falls_short)) {
    wanted.limit = std::min(4 * window_.limit, plan_.extent.limit);
  } else if (falls_short) {
    wanted.limit = std::min(4 * window_.limit, static_cast<double>(max_discriminant));
    wanted.reach *= std::pow(4, 1 / 2.5);  // as both grow with the orders
  }
  if (short_of_orders) wanted.floor -= plan_.gain_unit + std::abs(window_.floor) / 4;
  return wanted;
}

void DiscriminantPool::extend(const Window& window, const Executor& executor) {
  signed_primes_.extend(window.primes);
  std::vector<Group> groups(window.primes);
  std::atomic<std::size_t> rated = 0;
  for_each_place(window.primes, window.limit / limit_per_part, executor, [&](std::size_t place) {
    executor.poll();
    if (place < groups_.size()) groups[place] = groups_[place];
    RatedDiscriminant d;
    d.value = signed_primes_[place];
    d.places[0] = static_cast<std::uint16_t>(place);
    d.factor_count = 1;
    Group held;
    enumerate(d, window, held);
    rated += held.size();
    if (window.floor >= window_.floor)
      std::erase_if(held, [&](const auto& old) { return window_.holds(old); });
    // In a loop of their own, the table's cache misses overlap.
    for (RatedDiscriminant& next : held) next.class_number = class_numbers_(next.value);
    for (const RatedDiscriminant& next : held) rate(next, window.floor, groups[place]);
    std::sort(groups[place].begin(), groups[place].end(), [](const auto& a, const auto& b) {
      return std::pair(a.threshold, a.value) > std::pair(b.threshold, b.value);
    });
  });
  groups_ = std::move(groups);
  window_ = window;
  rated_ = rated;
}

// Lists what the window holds of d, and of its products with smaller signed primes.
void DiscriminantPool::enumerate(RatedDiscriminant& d, const Window& window, Group& held) const {
  if (d.value < 0 && window.holds(d)) held.push_back(d);
  if (d.factor_count == max_signed_primes) return;
  const std::int64_t value = d.value;
  // A factor multiplies the squared reach by a quarter of its size, so only -3 can lower it.
  const double largest = std::min(window.limit / size_of(d),
                                  window.reach * window.reach * 16 / (3 * squared_reach(d)));
  const std::size_t end = d.places.at(d.factor_count - 1);
  const std::size_t slot = d.factor_count++;
  for (std::size_t place = 0; place < end; ++place) {
    const std::int64_t q = signed_primes_[place];
    if (static_cast<double>(std::abs(q)) > largest) break;
    if (q % 2 == 0 && value % 2 == 0) continue;
    d.value = value * q;
    d.places.at(slot) = static_cast<std::uint16_t>(place);
    enumerate(d, window, held);
  }
  d.places.at(slot) = 0;
  d.value = value;
  --d.factor_count;
}

// n is a norm from one class of the principal genus, and each norm gives an order for each unit.
void DiscriminantPool::rate(RatedDiscriminant d, double floor, Group& found) const {
  if (d.class_number > max_class_number) return;
  const double units = d.value == -3 ? 6 : d.value == -4 ? 4 : 2;
  const double orders = units / (d.class_number >> (d.factor_count - 1));
  const double penalty = plan_.penalty(d.value, d.class_number, d.factor_count);
  if (most_gain_units * plan_.gain_unit - penalty < floor) return;
  const double order_price = plan_.order_price + plan_.cornacchia_price / orders;
  const double excess = order_price / (plan_.prime_probability * plan_.gain_unit);
  const double gain = std::min(gain_with_excess(excess), most_gain_units);
  const double threshold = gain * plan_.gain_unit - penalty;
  const bool kept_before = window_.holds(d) && threshold >= window_.floor;
  if (threshold < floor || kept_before) return;
  d.orders = static_cast<float>(orders);
  d.penalty = static_cast<float>(penalty);
  d.threshold = static_cast<float>(threshold);
  found.push_back(d);
}

DiscriminantPool::Yield DiscriminantPool::yield_at(double threshold, const Group& group) const {
  const double p = plan_.prime_probability;
  const double units_per_bit = 1 / plan_.gain_unit;
  Yield yield;
  for (const RatedDiscriminant& d : group) {
    if (d.threshold < threshold) break;
    const double x = (threshold + d.penalty) * units_per_bit;
    yield.primes += p * d.orders * gain_tail(x);
    yield.profit += d.orders * (p * plan_.gain_unit * gain_excess(x) - plan_.order_price) -
                    plan_.cornacchia_price;
  }
  return yield;
}

// Takes further square roots for as long as their discriminants' profit pays for them, and for
// the wait.
DiscriminantPool::Choice DiscriminantPool::choice_at(double threshold,
                                                     std::span<const double> waiting) const {
  const auto above = std::ranges::count_if(waiting, [&](double gain) { return gain >= threshold; });
  double primes = plan_.prime_probability * static_cast<double>(above);
  Choice best{threshold, primes_taken_, primes};
  double profit = 0;
  for (std::size_t place = 0; place < groups_.size(); ++place) {
    const Yield yield = yield_at(threshold, groups_[place]);
    primes += yield.primes;
    profit += yield.profit - plan_.root_price;
    if (place < spare_roots_) profit += plan_.root_price;
    if (place == primes_taken_) profit -= plan_.root_wait_price;
    const bool whole_batches =
        place >= spare_roots_ && (place + 1 - spare_roots_) % plan_.root_lanes == 0;
    if (place < primes_taken_ || (profit > 0 && whole_batches)) {
      best = {threshold, std::max(place + 1, primes_taken_), primes};
      profit = 0;
    }
  }
  return best;
}

// About the highest threshold at which a round expects its share of primes. Their logarithm falls
// nearly in a straight line, so a few steps along that slope find it. Bisection takes over if not.
DiscriminantPool::Choice DiscriminantPool::choose(std::span<const double> waiting) const {
  constexpr double most_surplus = 1.08;
  constexpr double units_per_fall = 0.55;  // by a factor of e
  constexpr int most_guesses = 5;
  const double wanted = plan_.primes_per_round;
  double low = window_.floor;
  double high = most_gain_units * plan_.gain_unit;
  double guess = window_.floor + plan_.gain_unit;
  Choice best;
  for (int turn = 0; high - low > 0.25 + std::abs(low) * 1e-3; ++turn) {
    const bool is_usable = turn < most_guesses && low < guess && guess < high;
    const Choice choice = choice_at(is_usable ? guess : (low + high) / 2, waiting);
    const double surplus = choice.expected_primes / wanted;
    (surplus >= 1 ? low : high) = choice.threshold;
    if (surplus >= 1 || best.expected_primes < wanted) best = choice;
    if (surplus >= 1 && surplus < most_surplus) break;
    const double rise = std::log(std::max(surplus, 0.25) / std::sqrt(most_surplus));
    guess = choice.threshold + units_per_fall * plan_.gain_unit * rise;
  }
  return best;
}

// The pool changes only after the loop, which may be cancelled.
Round DiscriminantPool::take(const Choice& choice, const Executor& executor) {
  const auto is_taken = [&](const RatedDiscriminant& d) { return d.threshold >= choice.threshold; };
  std::vector<std::ptrdiff_t> starts{0};  // of each group's share of the round
  for (const Group& group : std::span(groups_).first(choice.primes))
    starts.push_back(starts.back() +
                     (std::ranges::partition_point(group, is_taken) - group.begin()));
  const auto count = [&](std::size_t place) { return starts[place + 1] - starts[place]; };
  Round round{signed_primes_.first(choice.primes), Group(starts.back()), choice.threshold};
  const double parts = static_cast<double>(starts.back()) / sorted_per_part;
  for_each_place(choice.primes, parts, executor, [&](std::size_t place) {
    const auto first = round.discriminants.begin() + starts[place];
    const auto end = std::copy_n(groups_[place].begin(), count(place), first);
    // Neighbours then share most of the product of their roots.
    std::ranges::sort(first, end, {}, &RatedDiscriminant::places);
  });
  primes_taken_ = choice.primes;
  for (std::size_t place = 0; place < choice.primes; ++place)
    groups_[place].erase(groups_[place].begin(), groups_[place].begin() + count(place));
  for (const RatedDiscriminant& d : round.discriminants) round.expected_orders += d.orders;
  return round;
}

}  // namespace tbb_ecpp
