#include "check/lane_curve.hpp"

#include "lanes/integer.hpp"

namespace tbb_ecpp {

LaneCurve::LaneCurve(LaneRing& ring, std::span<const Integer> a, const Executor& executor)
    : ring_(ring), executor_(executor), a_(ring.load(a)) {}

AffinePoints LaneCurve::points(std::span<const Integer> x, std::span<const Integer> y) {
  AffinePoints p{ring_.load(x), ring_.load(y)};
  ring_.add(p.y, p.y, p.y);
  return p;
}

Residues LaneCurve::copy(const Residues& a) const {
  Residues result = ring_.residues();
  ring_.copy(result, a);
  return result;
}

AffinePoints LaneCurve::copy(const AffinePoints& p) const {
  return {copy(p.x), copy(p.y)};
}

JacobianPoints LaneCurve::copy(const JacobianPoints& p) const {
  return {copy(p.x), copy(p.y), copy(p.z), copy(p.m)};
}

JacobianPoints LaneCurve::to_jacobian(const AffinePoints& p) {
  JacobianPoints result{copy(p.x), copy(p.y), copy(one_), copy(a_)};
  ring_.square(t0_, p.x);
  for (int i = 0; i < 3; ++i) ring_.add(result.m, result.m, t0_);
  return result;
}

AffinePoints LaneCurve::to_affine(const JacobianPoints& p) {
  AffinePoints result{copy(p.x), copy(p.y)};
  divide_out(result, invert(p.z));
  return result;
}

Residues LaneCurve::invert(const Residues& z) {
  std::vector<Integer> values = ring_.store(z);
  for (std::size_t lane = 0; lane < values.size(); ++lane) {
    const std::optional<Integer> inverse = inverse_mod(values[lane], ring_.modulus(lane));
    if (!inverse) degenerate_ |= LaneMask{1} << lane;
    values[lane] = inverse.value_or(0);
  }
  return ring_.load(values);
}

void LaneCurve::divide_out(AffinePoints& p, const Residues& inverse_z) {
  executor_.poll();
  ring_.square(t0_, inverse_z);
  ring_.multiply(p.x, p.x, t0_);
  ring_.multiply(t0_, t0_, inverse_z);
  ring_.multiply(p.y, p.y, t0_);
}

void LaneCurve::negate(AffinePoints& p, LaneMask mask) {
  ring_.subtract(t0_, zero_, p.y);
  ring_.select(p.y, mask, t0_);
}

// The product, plus what sum_ holds.
void LaneCurve::multiply(Residues& result, const Factor& a, const Factor& b) {
  ring_.accumulate(sum_, a, b);
  ring_.reduce(result, sum_);
}

const Factor& LaneCurve::prepared(Factor& room, const Residues& a) {
  ring_.prepare(room, a);
  return room;
}

// Let y^2 = f(x) be the curve, and y = l(x) a line of slope r that meets it at x1, x2 and x3. Then
// f = l^2 + (x - x1)(x - x2)(x - x3). Its terms in x^2, and its derivative at x3, give
//   X3 = R^2 - X1 - X2,   Y3 = 2R(X3 - X1) + Y1,   M3 = R Y3 + (X3 - X1)(X3 - X2).
// All are scaled for the new Z. R is in slope_, Y1 is given as a product, and Y3 is left in y_ too.
void LaneCurve::third_point(JacobianPoints& p, const Residues& x1, const Residues& x2,
                            const Factor& y1, const Factor& y1_cofactor) {
  executor_.poll();
  multiply(p.x, slope_, slope_);
  ring_.subtract(p.x, p.x, x1);
  ring_.subtract(p.x, p.x, x2);
  ring_.subtract(t0_, p.x, x1);
  ring_.accumulate(sum_, slope_, prepared(f0_, t0_));
  ring_.twice(sum_);
  multiply(p.y, y1, y1_cofactor);
  ring_.accumulate(sum_, slope_, prepared(y_, p.y));
  if (&x1 != &x2) ring_.subtract(t0_, p.x, x2);
  multiply(p.m, f0_, &x1 != &x2 ? prepared(f1_, t0_) : f0_);
}

// For Z' = ZY the tangent has R = M, X1 = X2 = XY^2 and Y1 = Y^4: six reductions in all. Its third
// point is -2p, and a point changes its sign with Z.
void LaneCurve::double_times(JacobianPoints& p, unsigned count) {
  if (count % 2 != 0) ring_.subtract(p.z, zero_, p.z);
  ring_.prepare(y_, p.y);
  for (unsigned i = 0; i < count; ++i) {
    multiply(p.z, prepared(f0_, p.z), y_);
    multiply(t1_, y_, y_);
    const Factor& y_squared = prepared(f1_, t1_);
    multiply(t1_, prepared(f0_, p.x), y_squared);
    ring_.prepare(slope_, p.m);
    third_point(p, t1_, t1_, y_squared, y_squared);
  }
}

// With H = xZ^2 - X, J = H(2H)^2 and Z' = 2HZ, the chord has R = yZ^3 - Y, X1 = X(2H)^2,
// X2 = X1 + J and Y1 = 2JY. The sum is its third point with -Z'.
void LaneCurve::add(JacobianPoints& p, const AffinePoints& q) {
  const Factor& z = prepared(y_, p.z);
  multiply(t0_, z, z);
  const Factor& z_squared = prepared(f0_, t0_);
  multiply(t0_, z_squared, z);
  ring_.multiply(t0_, t0_, q.y);
  ring_.subtract(t0_, t0_, p.y);
  ring_.prepare(slope_, t0_);
  Residues& h = t0_;
  multiply(h, z_squared, prepared(f1_, q.x));
  ring_.subtract(h, h, p.x);
  ring_.subtract(z_ratio_, zero_, h);
  ring_.subtract(z_ratio_, z_ratio_, h);
  multiply(p.z, z, prepared(f0_, z_ratio_));
  multiply(t1_, f0_, f0_);
  const Factor& ratio_squared = prepared(f0_, t1_);
  Residues& j = t0_;
  multiply(j, ratio_squared, prepared(f1_, h));
  multiply(t1_, ratio_squared, prepared(f1_, p.x));
  ring_.add(t2_, t1_, j);
  ring_.add(j, j, j);
  third_point(p, t1_, t2_, prepared(f1_, j), prepared(y_, p.y));
}

// Each Z divides the next, so the inverse of the last gives all the others.
std::vector<AffinePoints> LaneCurve::odd_multiples(const AffinePoints& p, std::size_t count) {
  JacobianPoints multiple = to_jacobian(p);
  double_times(multiple, 1);
  const AffinePoints twice = to_affine(multiple);

  std::vector<AffinePoints> table;
  std::vector<Residues> z_ratios;
  table.push_back(copy(p));
  multiple = to_jacobian(p);
  while (table.size() < count) {
    add(multiple, twice);
    table.push_back({copy(multiple.x), copy(multiple.y)});
    z_ratios.push_back(copy(z_ratio_));
  }
  Residues inverse_z = invert(multiple.z);
  for (std::size_t i = count - 1; i > 0; --i) {
    divide_out(table[i], inverse_z);
    ring_.multiply(inverse_z, inverse_z, z_ratios[i - 1]);
  }
  return table;
}

}  // namespace tbb_ecpp
