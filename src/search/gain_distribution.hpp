// How large the smooth part of an order is, given that the rest is prime. In units of log B its
// density is Dickman's function over e^gamma (Enge, "FastECPP over MPI", section 4), and its mean
// is 1.
#pragma once

namespace tbb_ecpp {

// The probability of a gain above x.
double gain_tail(double x);

// The mean of max(gain - x, 0).
double gain_excess(double x);

// The x whose gain_excess() is given, which is positive.
double gain_with_excess(double excess);

}  // namespace tbb_ecpp
