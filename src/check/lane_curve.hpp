// The group law on a curve Y^2 = X^3 + aX + b in each lane, with no branch on the data.
//
// Soundness rests on one fact: each formula multiplies Z by a factor that vanishes modulo a prime
// exactly when the formula does not apply there. So if a point's Z is a unit, every operation that
// led to it was the true group law modulo every prime factor of the modulus, and the point is
// finite. Points leave Jacobian form only through invert(), which notes the lanes where Z is not.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lanes/lane_ring.hpp"
#include "system/executor.hpp"

namespace tbb_ecpp {

// Holds (x, 2y). The doubled ordinate spares the formulas their small multiples.
struct AffinePoints {
  Residues x, y;
};

// Holds (x Z^2, 2y Z^3, Z), and the numerator of the tangent's slope, M = (3x^2 + a) Z^4.
struct JacobianPoints {
  Residues x, y, z, m;
};

// The ring must hold sums of three products. The arithmetic polls the executor.
class LaneCurve {
 public:
  LaneCurve(LaneRing& ring, std::span<const Integer> a, const Executor& executor);

  [[nodiscard]] LaneRing& ring() const { return ring_; }
  // The lanes whose results mean nothing, as a Z was not a unit.
  [[nodiscard]] LaneMask degenerate() const { return degenerate_; }

  [[nodiscard]] AffinePoints points(std::span<const Integer> x, std::span<const Integer> y);
  [[nodiscard]] AffinePoints copy(const AffinePoints& p) const;
  [[nodiscard]] JacobianPoints copy(const JacobianPoints& p) const;
  [[nodiscard]] JacobianPoints to_jacobian(const AffinePoints& p);
  [[nodiscard]] AffinePoints to_affine(const JacobianPoints& p);

  void negate(AffinePoints& p, LaneMask mask);
  // p becomes 2^count p, for count >= 1.
  void double_times(JacobianPoints& p, unsigned count);
  // p becomes p + q. It degenerates where p = q or p = -q.
  void add(JacobianPoints& p, const AffinePoints& q);
  // p, 3p, 5p, ...: `count` of them.
  [[nodiscard]] std::vector<AffinePoints> odd_multiples(const AffinePoints& p, std::size_t count);

 private:
  [[nodiscard]] Residues copy(const Residues& a) const;
  [[nodiscard]] Residues invert(const Residues& z);
  void divide_out(AffinePoints& p, const Residues& inverse_z);
  void multiply(Residues& result, const Factor& a, const Factor& b);
  const Factor& prepared(Factor& room, const Residues& a);
  void third_point(JacobianPoints& p, const Residues& x1, const Residues& x2, const Factor& y1,
                   const Factor& y1_cofactor);

  LaneRing& ring_;
  const Executor& executor_;
  Residues a_, zero_ = ring_.residues(), one_ = ring_.constant(1);
  Residues z_ratio_ = ring_.residues();  // the factor by which the last add() multiplied Z
  Residues t0_ = ring_.residues(), t1_ = ring_.residues(), t2_ = ring_.residues();
  Factor slope_ = ring_.factor(), y_ = ring_.factor(), f0_ = ring_.factor(), f1_ = ring_.factor();
  ProductSum sum_ = ring_.product_sum();
  LaneMask degenerate_ = 0;
};

}  // namespace tbb_ecpp
