// Products of long integers on a kernel's FFT, several times as fast as GMP's. They watch their
// round-off and go to GMP if there is too much, so they suit the search, and not the checker.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "lanes/kernels/integer_ops.hpp"
#include "tbb_ecpp/common.hpp"

namespace tbb_ecpp {

// Aligned for any kernel, and not cleared.
struct ReleaseRows {
  void operator()(double* rows) const;
};
using Rows = std::unique_ptr<double, ReleaseRows>;
Rows allocate_rows(std::size_t doubles);

// `count` bits of x >= 0, from bit `first` on. Its time does not depend on the size of x.
Integer bit_field(const Integer& x, std::size_t first, std::size_t count);

// The limbs of a number that is not negative, from the least significant.
using Limbs = std::span<const mp_limb_t>;
inline Limbs limbs_of(const Integer& x) {
  return {mpz_limbs_read(x.get_mpz_t()), mpz_size(x.get_mpz_t())};
}

// A number with its transform, which is a third of the work of a product.
struct LongFactor {
  Integer value;
  Rows spectrum;
};

// Products modulo 2^bits() + 1. A product that is shorter comes out whole. One that is longer by k
// bits is right from bit k on, but for a borrow: that "middle product" saves a third of the length.
class WrappedProducts {
 public:
  // Without a kernel's operations, GMP does the work.
  explicit WrappedProducts(std::size_t bits, const IntegerOps* ops = nullptr,
                           const LongTransform& transform = {})
      : bits_(bits), ops_(ops), transform_(transform) {}

  [[nodiscard]] std::size_t bits() const { return bits_; }
  // For 0 <= x < 2^(bits() - 1).
  [[nodiscard]] LongFactor factor(Integer x) const;
  // A bit_field() of the product's least residue that is not negative.
  [[nodiscard]] Integer product(const LongFactor& a, const LongFactor& b, std::size_t first = 0,
                                std::size_t count = SIZE_MAX / 2) const;
  [[nodiscard]] Integer product(const Integer& x, const LongFactor& factor) const;
  // That residue of the sum of the products, where each x could be a factor. There is at least one.
  [[nodiscard]] Integer sum_of_products(std::span<const Limbs> xs,
                                        std::span<const LongFactor> factors) const;
  // The residue of x that is least in size.
  [[nodiscard]] Integer least_residue(Integer x) const;

 private:
  struct Spectra;

  [[nodiscard]] std::size_t digits() const { return bits_ / transform_.digit_bits; }
  [[nodiscard]] Integer positive_residue(Integer x) const;
  void transform(double* spectrum, Limbs x) const;
  bool transform_back(Integer& result, const Spectra& spectra, std::size_t first,
                      std::size_t count) const;

  std::size_t bits_;
  const IntegerOps* ops_;
  LongTransform transform_;
};

// The transforms of a kernel, each planned when it is first used. Safe to share between threads,
// and must outlive what it hands out.
class LongProducts {
 public:
  // Null for GMP.
  explicit LongProducts(const IntegerOps* ops = nullptr);
  ~LongProducts();
  LongProducts(const LongProducts&) = delete;
  LongProducts& operator=(const LongProducts&) = delete;

  [[nodiscard]] const IntegerOps* ops() const { return ops_; }
  // Whether the FFT is faster than GMP, for a product of that many bits.
  [[nodiscard]] bool pays(std::size_t bits) const;
  // With at least that many bits, for sums of at most `terms` products.
  [[nodiscard]] WrappedProducts wrapped(std::size_t bits, std::size_t terms = 1) const;
  // For a, b >= 0.
  [[nodiscard]] Integer product(const Integer& a, const Integer& b) const;

 private:
  class Length;

  const IntegerOps* ops_;
  std::vector<std::unique_ptr<Length>> lengths_;  // ascending
};

}  // namespace tbb_ecpp
