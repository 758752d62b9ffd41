#include "lanes/ring_choice.hpp"

#include <algorithm>
#include <cmath>

#include "lanes/kernels/gmp.hpp"
#include "lanes/kernels/kernel_ops.hpp"
#include "lanes/montgomery_ring.hpp"

namespace tbb_ecpp {
namespace {

double size_of(std::size_t bits) {
  return static_cast<double>(bits) / reference_bits;
}

// size^exponent above `knee`, and quadratic below it.
double growth(double size, double knee, double exponent) {
  return size >= knee ? std::pow(size, exponent) : size * size * std::pow(knee, exponent - 2);
}

double transform_growth(double size) {
  return size * std::pow(std::max(size, 1.0), 0.19);
}

double gmp_squaring_seconds(std::size_t bits) {
  return 1e-9 * (gmp_times.call_ns + gmp_times.squaring_ns * growth(size_of(bits), 0.6, 1.55));
}

}  // namespace

double RingChoice::seconds(std::size_t bits) const {
  if (exact == ExactMethod::gmp) return gmp_squaring_seconds(bits);
  const SquaringTimes& times = kernel->times;
  const std::size_t lanes = kernel->montgomery.lanes;
  if (!exact && lone) {
    const std::size_t held = std::max(bits, lanes * times.least_spread_fft_bits);
    return 1e-9 * (times.spread_latency_ns + times.spread_fft_ns * transform_growth(size_of(held)));
  }
  if (!exact || exact == ExactMethod::ntt) {
    // Three whole products have the transforms of two lanes.
    return 1e-9 * static_cast<double>(lone ? 2 : lanes) * (exact ? times.ntt_ns : times.fft_ns) *
           transform_growth(size_of(bits));
  }
  if (exact == ExactMethod::spread_montgomery) {
    const std::size_t rows = bits / (lanes * spread_limb_bits) + 1;
    return 1e-9 * (times.call_ns +
                   times.spread_montgomery_row_ns * static_cast<double>(rows * (rows + 1)));
  }
  constexpr double tile_padding = 0.025;
  return 1e-9 *
         (times.call_ns + static_cast<double>(lanes) * times.montgomery_ns *
                              growth(size_of(bits) + tile_padding, times.karatsuba_size, 1.75));
}

std::vector<RingChoice> rivals_of(const RingChoice& tabled,
                                  std::span<const KernelOps* const> kernels, std::size_t bits,
                                  std::size_t moduli, std::size_t max_terms) {
  // Below this the FFT's digits would be too narrow to fill its shortest transform.
  constexpr std::size_t least_fft_bits = 640;
  std::vector<RingChoice> rivals{tabled};
  const auto offer = [&](const KernelOps* kernel, std::optional<ExactMethod> exact) {
    const RingChoice choice{kernel, exact, tabled.lone};
    if (choice == tabled || (max_terms > 1 && (exact || tabled.exact))) return;
    if (choice.seconds(bits) < 2 * tabled.seconds(bits)) rivals.push_back(choice);
  };
  if (tabled.lone) offer(tabled.kernel, ExactMethod::gmp);
  for (const KernelOps* kernel : kernels) {
    if (moduli > kernel->fft.lanes) continue;
    // A kernel that has better integer rings may share its FFT with the one before.
    const auto has_its_fft = [&](const RingChoice& rival) {
      return !rival.exact && rival.kernel->fft.square == kernel->fft.square;
    };
    if (bits >= least_fft_bits && std::ranges::none_of(rivals, has_its_fft)) {
      offer(kernel, std::nullopt);
    }
    if (!tabled.lone) {
      offer(kernel, ExactMethod::montgomery);
    } else if (kernel->spread_montgomery.lanes == 1 &&
               montgomery_shape(kernel->spread_montgomery, bits, max_terms)) {
      offer(kernel, ExactMethod::spread_montgomery);
    }
  }
  return rivals;
}

}  // namespace tbb_ecpp
