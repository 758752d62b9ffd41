// Square roots modulo odd probable primes, a root a lane.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "lanes/arithmetic.hpp"
#include "system/executor.hpp"

namespace tbb_ecpp {

struct Radicand {
  Integer n;
  Integer value;
  // An element whose order modulo n is the power of 2 in n - 1, or zero if none is known.
  // square_roots() fills it in when it needs one, which takes a lane; pass it again to save that.
  Integer sylow_generator;
  Integer power = 0;  // from start_square_roots(), if that was called
};

// A root of each radicand, verified. None if the value is no square, or n is not prime.
std::vector<std::optional<Integer>> square_roots(const Arithmetic& arithmetic,
                                                 std::span<Radicand> radicands,
                                                 const Executor& executor = {});

bool needs_sylow_generator(const Integer& n);
// Whether the root follows from the generator, and takes no lane: -4, 8 and -8, where n needs one.
bool has_free_root(const Integer& n, const Integer& value);
// For moduli that need one: nearly all the work of each root, which can be done without it.
void start_square_roots(const Arithmetic& arithmetic, std::span<Radicand> radicands,
                        const Executor& executor = {});
// None if n fails Euler's test to the base of that generator.
std::optional<Integer> find_sylow_generator(const Arithmetic& arithmetic, const Integer& n,
                                            const Executor& executor = {});

// Whether roots modulo n take a Lucas sequence, at about twice the cost of a power.
bool needs_lucas_roots(const Integer& n);

}  // namespace tbb_ecpp
