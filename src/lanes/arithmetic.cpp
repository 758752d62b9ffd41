#include "lanes/arithmetic.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <map>
#include <mutex>
#include <string>

#include "lanes/fft_patterns.hpp"
#include "lanes/fft_ring.hpp"
#include "lanes/integer.hpp"
#include "lanes/kernel.hpp"
#include "lanes/long_products.hpp"
#include "lanes/ring_race.hpp"

namespace tbb_ecpp {
namespace {

// In a long sum of products, each transform serves many of them.
bool fft_pays(std::size_t bits, const RingOptions& options, std::size_t from_bits) {
  return !options.exact && bits >= from_bits / (options.max_terms > 8 ? 2 : 1);
}

}  // namespace

struct Arithmetic::Vectors {
  using Key = std::array<std::size_t, 3>;

  explicit Vectors(const KernelOps& kernel_ops) : ops(kernel_ops) {}

  // Making a plan takes long enough that it is done outside the lock.
  std::shared_ptr<const FftPlan> plan(const FftShape& shape) {
    const Key key{shape.points, shape.parts, shape.most_radix};
    std::unique_lock lock(mutex);
    if (const auto found = plans.find(key); found != plans.end()) return found->second;
    lock.unlock();
    auto made = std::make_shared<const FftPlan>(shape);
    lock.lock();
    // A chain only ever needs the few lengths around its current size.
    constexpr std::size_t plans_kept = 24;
    if (plans.size() >= plans_kept) plans.clear();
    return plans[key] = std::move(made);
  }

  const KernelOps& ops;
  std::vector<const KernelOps*> racing;  // the kernels whose rings may stand in for those of `ops`
  RingRaces races;
  std::optional<LongProducts> long_products;  // which take longer to make than a short test
  std::once_flag has_long_products;
  bool oversized_digits = false;
  std::atomic<std::size_t> fallbacks = 0;
  std::mutex mutex;
  std::map<Key, std::shared_ptr<const FftPlan>> plans;
};

Arithmetic::Arithmetic(Kernel kernel) : kernel_(kernel) {
  const std::vector<Kernel> available = available_kernels();
  if (kernel == Kernel::automatic) kernel_ = available.back();
  if (std::find(available.begin(), available.end(), kernel_) == available.end()) {
    std::string names;
    for (const Kernel other : available) names.append(" ").append(kernel_name(other));
    throw InputError("this CPU or build cannot run the " + std::string(kernel_name(kernel)) +
                     " kernel; it has:" + names);
  }
  if (const KernelOps* ops = vector_ops(kernel_)) {
    exact_rings_ = ExactRings(ops);
    vectors_ = std::make_shared<Vectors>(*ops);
    for (const Kernel other : available) {
      if (kernel == Kernel::automatic && other != Kernel::gmp) {
        vectors_->racing.push_back(vector_ops(other));
      }
    }
  }
}

Arithmetic Arithmetic::with_oversized_digits(Kernel kernel) {
  Arithmetic arithmetic(Arithmetic(kernel).kernel());
  if (arithmetic.vectors_) arithmetic.vectors_->oversized_digits = true;
  return arithmetic;
}

const LongProducts& Arithmetic::long_products() const {
  static const LongProducts by_gmp;
  if (!vectors_) return by_gmp;
  std::call_once(vectors_->has_long_products,
                 [&] { vectors_->long_products.emplace(&vectors_->ops.integers); });
  return *vectors_->long_products;
}

std::size_t Arithmetic::fallbacks() const {
  return vectors_ ? vectors_->fallbacks.load() : 0;
}

void Arithmetic::count_fallback() const {
  if (vectors_) ++vectors_->fallbacks;
}

bool Arithmetic::uses_fft(std::size_t bits, const RingOptions& options) const {
  return vectors_ && fft_pays(bits, options, vectors_->ops.crossovers.fft_from_bits);
}

bool Arithmetic::uses_spread_fft(std::size_t bits, const RingOptions& options) const {
  return vectors_ && fft_pays(bits, options, vectors_->ops.crossovers.spread_fft_from_bits);
}

std::size_t Arithmetic::lanes(std::size_t bits, const RingOptions& options) const {
  return uses_fft(bits, options) ? vectors_->ops.fft.lanes : exact_rings_.lanes(bits);
}

std::unique_ptr<LaneRing> Arithmetic::ring(std::span<const Integer> moduli,
                                           const RingOptions& options) const {
  if (options.exact) return exact_rings_.ring(moduli, options.max_terms);
  const std::size_t bits = max_bit_length(moduli);
  if (moduli.empty() || moduli.size() > lanes(bits, options)) {
    throw std::logic_error("a ring needs at least one modulus, and a lane for each");
  }
  const auto make_ring = [&](const RingChoice& choice) { return ring(choice, moduli, options); };
  const std::vector<RingChoice> choices = rings_for(bits, moduli.size(), options);
  if (choices.size() == 1) return make_ring(choices[0]);
  return make_ring(vectors_->races.winner(choices, bits, moduli.size(), make_ring));
}

RingChoice Arithmetic::tabled_ring(std::size_t bits, bool lone, const RingOptions& options) const {
  const KernelOps* ops = vectors_ ? &vectors_->ops : nullptr;
  if (lone ? uses_spread_fft(bits, options) : uses_fft(bits, options)) return {ops, {}, lone};
  return {ops, lone ? exact_rings_.lone_method(bits, options.max_terms) : exact_rings_.method(bits),
          lone};
}

std::vector<RingChoice> Arithmetic::rings_for(std::size_t bits, std::size_t moduli,
                                              const RingOptions& options) const {
  const RingChoice tabled = tabled_ring(bits, moduli == 1, options);
  if (!vectors_ || vectors_->racing.empty() || options.exact || options.fallbacks > 0)
    return {tabled};
  return rivals_of(tabled, vectors_->racing, bits, moduli, options.max_terms);
}

// A modulus can share a factor with one Montgomery radix, and then the next larger one is tried.
std::unique_ptr<LaneRing> Arithmetic::ring(const RingChoice& choice,
                                           std::span<const Integer> moduli,
                                           const RingOptions& options) const {
  if (choice.exact) return ExactRings(choice.kernel).ring(*choice.exact, moduli, options.max_terms);
  const FftOps& ops = choice.lone ? choice.kernel->spread_fft : choice.kernel->fft;
  const std::size_t parts = choice.lone ? ops.lanes : 1;
  const bool patterned = std::ranges::any_of(moduli, is_patterned);
  for (std::size_t bits = max_bit_length(moduli);;) {
    FftShape shape = fft_shape(bits, options.max_terms, parts, patterned, ops.most_radix);
    if (vectors_->oversized_digits && options.fallbacks == 0) shape.base = 1 << 28;
    for (unsigned i = 0; i < options.fallbacks; ++i) {
      shape = longer_fft_shape(shape, bits, options.max_terms);
    }
    if (auto ring = make_fft_ring(ops, shape, vectors_->plan(shape), moduli)) return ring;
    bits = shape.radix_bits();
  }
}

bool Arithmetic::can_spread(std::size_t bits) const {
  return uses_spread_fft(bits, {.exact = false}) ||
         exact_rings_.lone_method(bits, 1) == ExactMethod::spread_montgomery;
}

double Arithmetic::squaring_seconds(std::size_t bits, const RingOptions& options) const {
  return tabled_ring(bits, false, options).seconds(bits) /
         static_cast<double>(lanes(bits, options));
}

double Arithmetic::lone_squaring_seconds(std::size_t bits, const RingOptions& options) const {
  return tabled_ring(bits, true, options).seconds(bits);
}

}  // namespace tbb_ecpp
