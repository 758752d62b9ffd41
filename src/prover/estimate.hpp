// The parts of estimate(), for predictions that share one calibration.
#pragma once

#include <cstddef>

#include "tbb_ecpp/prove.hpp"

namespace tbb_ecpp {

// In the seconds of the model's core. It warns if the memory budget is too small.
Estimate predict(const SizeOrNumber& subject, const ProveOptions& options, bool in_batch);

// Adds a proof that runs after those of `sum`, with its times multiplied by the factor.
void add_estimate(Estimate& sum, const Estimate& part, double factor = 1);

// Times this machine's arithmetic at that size, for an eighth of a second at most.
double machine_slowness(const Estimate& predicted, std::size_t bits, const ProveOptions& options);

}  // namespace tbb_ecpp
