#include "search/level.hpp"

#include <algorithm>
#include <utility>

#include "lanes/integer.hpp"
#include "numbers/square_roots.hpp"

namespace tbb_ecpp {
namespace {

constexpr std::size_t rounds_before_factoring = 8;
constexpr std::size_t composites_kept = 64;

using Kind = SquareRootWork::Kind;

// The roots that come on top of whole batches: three are free, but their generator may take a lane.
std::size_t spare_roots(const Integer& n, const Integer& generator) {
  return !needs_sylow_generator(n) ? 0 : generator == 0 ? 2 : 3;
}

template <class Item>
std::vector<Item> take_last(std::vector<Item>& items, std::size_t count) {
  const auto first = items.end() - static_cast<std::ptrdiff_t>(std::min(count, items.size()));
  std::vector<Item> taken(std::make_move_iterator(first), std::make_move_iterator(items.end()));
  items.erase(first, items.end());
  return taken;
}

template <class Item>
void append(std::vector<Item>& items, std::vector<Item>& more) {
  std::ranges::move(more, std::back_inserter(items));
}

}  // namespace

Level::Level(const Integer& n, const SearchPlan& plan, const ClassNumberTable& class_numbers,
             Integer sylow_generator)
    : n_(n),
      plan_(plan),
      bonus_(small_split_primes_bonus(n, plan)),
      pool_(std::make_unique<DiscriminantPool>(n, plan, class_numbers,
                                               spare_roots(n, sylow_generator))),
      threshold_(plan.threshold + bonus_ - plan.threshold_discount),
      best_expected_gain_(threshold_),
      needs_generator_(needs_sylow_generator(n)),
      sylow_generator_(std::move(sylow_generator)) {
  want_roots_of(pool_->signed_primes());
}

void Level::update_expected_gain() {
  double best = threshold_;
  if (!untested_.empty()) best = std::max(best, untested_.front().net_gain);
  best_expected_gain_ = testing_.empty() ? best : std::max(best, testing_.front());
}

bool Level::discriminants_drained() const {
  return pool_ && discriminants_taken_ == discriminants_.size() && unsolved_.empty() &&
         solving_ == 0;
}

bool Level::orders_drained() const {
  return discriminants_drained() && orders_.empty() && smoothing_ == 0;
}

RoundWork Level::take_round() {
  RoundWork work{std::move(pool_), {}};
  for (const Untested& cofactor : untested_) work.waiting.push_back(cofactor.net_gain);
  return work;
}

void Level::put(RoundWork& work) {
  pool_ = std::move(work.pool);
  if (!work.round) return;
  Round& round = *work.round;
  ++rounds_;
  threshold_ = round.threshold - plan_.threshold_discount;
  update_expected_gain();
  want_roots_of(std::move(round.signed_primes));
  discriminants_.swap(round.discriminants);
  discriminants_taken_ = 0;
}

// The list only grows.
void Level::want_roots_of(std::vector<std::int64_t> signed_primes) {
  signed_primes_ = std::move(signed_primes);
  known_roots_.reserve(signed_primes_.size());  // so that it stays in place during the round
  while (roots_.size() < signed_primes_.size()) {
    roots_to_do_.push_back(roots_.size());
    roots_.emplace_back();
  }
}

bool Level::has_free_root(std::size_t place) const {
  return needs_generator_ && signed_primes_[place] % 2 == 0;
}

bool Level::has_roots_to_take() const {
  return !roots_to_do_.empty() ||
         (!started_roots_.empty() && !(lacks_generator() && seeking_generator_));
}

std::size_t Level::root_lanes_wanted() const {
  const auto takes_lane = [&](std::size_t place) { return !has_free_root(place); };
  return std::ranges::count_if(roots_to_do_, takes_lane) + (lacks_generator() ? 1 : 0);
}

SquareRootWork Level::take_roots(std::size_t count) {
  SquareRootWork work;
  if (!started_roots_.empty() && !lacks_generator()) {
    work = std::move(take_last(started_roots_, 1).front());
    for (Radicand& radicand : work.radicands) radicand.sylow_generator = sylow_generator_;
    return work;
  }
  if (lacks_generator() && std::exchange(seeking_generator_, true)) {
    work.kind = Kind::start;
  } else if (lacks_generator()) {
    work.kind =
        ++work.lanes == count || roots_to_do_.empty() ? Kind::generator : Kind::whole_and_generator;
  }
  for (; work.lanes < count && !roots_to_do_.empty(); roots_to_do_.pop_front()) {
    if (!has_free_root(roots_to_do_.front())) ++work.lanes;
    work.places.push_back(roots_to_do_.front());
    work.radicands.push_back({n_, signed_primes_[roots_to_do_.front()], sylow_generator_});
  }
  return work;
}

void Level::put(SquareRootWork& work) {
  const bool sought = work.kind == Kind::generator || work.kind == Kind::whole_and_generator;
  if (sought) seeking_generator_ = false;
  if (work.kind == (work.done ? Kind::start : Kind::finish)) {
    started_roots_.push_back({Kind::finish, std::move(work.places), std::move(work.radicands)});
  } else if (!work.done) {
    roots_to_do_.insert(roots_to_do_.begin(), work.places.begin(), work.places.end());
  } else {
    if (sought) sylow_generator_ = work.generator;
    for (std::size_t i = 0; i < work.places.size(); ++i) {
      roots_[work.places[i]] = std::move(work.roots[i]);
    }
    while (known_roots_.size() < roots_.size() && roots_[known_roots_.size()].value != 0) {
      known_roots_.push_back(&roots_[known_roots_.size()]);
    }
  }
}

// A round lists its discriminants by their last signed prime.
bool Level::has_discriminants(std::size_t count) const {
  const std::size_t end = std::min(discriminants_taken_ + count, discriminants_.size());
  return !unsolved_.empty() ||
         (end > discriminants_taken_ && discriminants_[end - 1].places[0] < known_roots_.size());
}

CornacchiaWork Level::take_discriminants(std::size_t work) {
  ++solving_;
  if (!unsolved_.empty()) return std::move(take_last(unsolved_, 1).front());
  const auto rest = std::span(discriminants_).subspan(discriminants_taken_);
  std::size_t count = 0;
  for (auto left = static_cast<double>(work); left > 0 && count < rest.size(); ++count)
    left -= 1 + rest[count].orders;
  discriminants_taken_ += count;
  return {rest.first(count), known_roots_};
}

void Level::put(CornacchiaWork& work) {
  --solving_;
  work.orders ? append(orders_, *work.orders) : unsolved_.push_back(std::move(work));
}

SmoothingWork Level::take_orders(std::size_t count) {
  ++smoothing_;
  return {take_last(orders_, count)};
}

void Level::put(SmoothingWork& work) {
  --smoothing_;
  work.cofactors ? add_cofactors(*work.cofactors) : append(orders_, work.orders);
}

void Level::add_cofactors(std::vector<Cofactor>& cofactors) {
  for (Cofactor& cofactor : cofactors) {
    untested_.push_back({cofactor.net_gain, &cofactors_.emplace_back(std::move(cofactor))});
    std::ranges::push_heap(untested_, {}, &Untested::net_gain);
  }
  update_expected_gain();
}

bool Level::has_cofactor(double margin) const {
  return !untested_.empty() && untested_.front().net_gain >= threshold_ + margin;
}

TestWork Level::take_cofactors(std::size_t count) {
  TestWork work;
  for (; work.cofactors.size() < count && !untested_.empty(); untested_.pop_back()) {
    std::ranges::pop_heap(untested_, {}, &Untested::net_gain);
    work.cofactors.push_back(std::move(*untested_.back().cofactor));
  }
  const double best = work.cofactors.front().net_gain;
  testing_.insert(std::ranges::upper_bound(testing_, best, std::greater()), best);
  ++tests_out_;
  return work;
}

std::vector<Link> Level::put(TestWork& work) {
  testing_.erase(std::ranges::find(testing_, work.cofactors.front().net_gain));
  --tests_out_;
  std::vector<Link> links;
  if (!work.probable_primes) {
    add_cofactors(work.cofactors);
    return links;
  }
  for (std::size_t i = 0; i < work.cofactors.size(); ++i) {
    if (work.probable_primes->at(i)) {
      links.push_back(link_to(work.cofactors[i]));
    } else if (composites_.size() < composites_kept) {
      composites_.push_back(std::move(work.cofactors[i]));
    }
  }
  update_expected_gain();
  return links;
}

bool Level::is_barren() const {
  return rounds_ >= rounds_before_factoring;
}

bool Level::has_composites() const {
  return is_barren() && rounds_ > rounds_factored_ && !composites_.empty();
}

// The methods take turns, and the effort grows with each round.
FactoringWork Level::take_composites(std::size_t count) {
  rounds_factored_ = rounds_;
  const std::size_t multiplications = rounds_ * std::max<std::size_t>(bit_length(n_), 2000);
  return {take_last(composites_, count),
          {static_cast<FactoringMethod>(rounds_ % 3), multiplications, rounds_}};
}

void Level::put(FactoringWork& work) {
  work.cofactors ? add_cofactors(*work.cofactors) : append(composites_, work.composites);
}

Link Level::link_to(const Cofactor& cofactor) const {
  const RatedDiscriminant& d = cofactor.order.discriminant;
  const Integer& trace = cofactor.order.trace;
  Link link{n_,
            trace,
            (n_ + 1 - trace) / cofactor.value,
            {d.value, d.class_number, {}},
            {},
            sylow_generator_,
            cofactor.net_gain,
            cofactor.sylow_generator};
  for (const std::size_t place : d.factors()) {
    link.discriminant.signed_primes.push_back(signed_primes_[place]);
    link.roots.push_back(roots_[place].value);
  }
  return link;
}

}  // namespace tbb_ecpp
