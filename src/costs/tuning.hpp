// Every constant of the cost model. Each comment says what the constant is, and for a choice what
// more or less of it trades. The heading of a group names its source.
//
// Seconds are those of a model core, which takes 1.5 times as long as a Zen 5 and whose squarings
// each kernel's file gives. So no choice depends on a machine's load, and one thread with one seed
// gives one certificate. A "power" is a modular power in one lane of the fastest ring, and a "unit"
// of gain is log2 of the smoothness bound.
#pragma once

namespace tbb_ecpp::tuning {

// Times of the search: `sweep --model` at 300 to 4,000 digits. One that is out by half moves the
// plan along a flat optimum, and so matters mainly to `estimate`.
constexpr double power_setup_seconds = 3e-6;       // a lane of a ring, with its load and store
constexpr double item_seconds = 1.5e-6;            // an order or a discriminant, at any size
constexpr double rating_seconds = 3e-6;            // for a chosen discriminant; or a class number
constexpr double transform_squarings = 0.34;       // a bit of a long transform, over a squaring's
constexpr double transform_call_seconds = 0.3e-6;  // and a transform of any length
constexpr double cached_transform_bits = 20e6;     // where a bit's cost has doubled
constexpr double wide_factor = 1.3;                // eight lanes gain less here than on squarings
constexpr double lane_gcd_squarings = 1.5;         // a gcd in lanes, as in gcd_seconds()
constexpr double gmp_gcd_seconds = 9e-6;           // the same by GMP
constexpr double gmp_knee_bits = 66e3;             // GMP's products grow more slowly from there
constexpr double gmp_transform_seconds = 18e-6;    // a third of such a product
constexpr double division_transforms = 5.5;        // GMP's, for each length of the divisor
constexpr double prime_product_seconds = 10e-9;    // each integer up to the smoothness bound
constexpr double class_number_seconds = 0.012e-9;  // times limit^1.5, for the whole table
constexpr double step_seconds = 800e-6;            // a step's plan, rings and least tower
constexpr double gmp_share = 0.2;                  // of a proof's time, outside the vector kernels

// Times of phase 2: kernel_benchmark. More of any steers the search to cheaper discriminants.
constexpr double ladder_powers = 13;               // a multiple of a point, in the same ring
constexpr double cubic_powers = 5;                 // a root of a cubic, by its formula
constexpr double splitting_linear = 2.5;           // squarings in a bit of a splitting, per degree
constexpr double fft_splitting_quadratic = 0.135;  // and per degree^2, in an FFT ring
constexpr double exact_splitting_quadratic = 0.8;  // or in any other
constexpr double splitting_transform_degree = 70;  // from there on, the d^2 grows as d log d
constexpr double splitting_repeats = 1.3;          // a root takes splittings of falling degree

// Towers: tower_benchmark on 265 fields with |D| up to 3e10. The times are within a factor of 2.
constexpr double limbs_per_root = 0.183;   // precision, per sqrt|D| over the invariant's factor
constexpr double limbs_per_class = 0.027;  // and per class of a genus
constexpr double class_seconds = 6e-6;     // each class, at any precision
constexpr double eta_seconds = 3e-7;       // each class, times limbs^1.5
constexpr double class_bytes = 1000;       // each class; twice the fit, to be a bound
constexpr double limb_bytes = 20;          // the same, for each limb

// A typical step: counts from the stages of proofs of 300 to 4,000 digits.
constexpr double roots_factor = 2.3;            // m orders take this times sqrt(m) square roots
constexpr double orders_per_discriminant = 11;  // the next order takes m over this discriminants
constexpr double later_round_share = 0.8;       // of the orders, as later rounds reuse cofactors
constexpr double pool_factor = 0.5;             // discriminants kept for m orders, over m^2
constexpr double batches_per_bit = 0.012;       // of N, that share the product of the primes
constexpr double supply_bits = 5;               // gained when a number has e times the orders
constexpr double plain_search_factor = 2.2;     // the search of one thread, over its tests
constexpr double descent_powers = 26;           // the roots of a typical tower
constexpr double open_twists = 0.29;            // the steps whose twist no character tells

// Choices of the search: `sweep`. More discriminants raise the gain, but take longer to rate.
constexpr double extent_limit = 4;              // m orders start with |D| up to this times m^2.5
constexpr double extent_primes = 3.5;           // and this times sqrt(m) signed primes
constexpr double extent_reach = 1.5;            // and this times m: see Extent
constexpr double widening_bits = 1.5;           // what four times that limit adds to the gain
constexpr double widening_units = 0.7;          // the fall of the threshold that asks for it
constexpr double class_table_share = 0.008;     // of a proof; more spares lone class numbers
constexpr double least_primes_per_round = 0.9;  // more wastes orders, less repeats the prime pass
constexpr double most_orders_per_bit = 0.35;    // of n, in a round; more need dearer towers
constexpr double short_chain_surcharge = 5;     // plain steps; more is shorter and slower

// Sizes of tasks: simulated runs on 32 to 256 cores.
constexpr double handover_seconds = 5e-6;      // starting a task and taking in its result
constexpr double least_task_seconds = 200e-6;  // more saves handovers, less feeds more threads
constexpr double slice_share = 0.25;           // of a step, for a splitting; more blocks the search
constexpr double least_slice_bits = 256;       // each slice takes four bits to start
constexpr double longest_slice_seconds = 30;   // more loses more in a crash
constexpr unsigned most_range_narrowing = 4;   // more shares the prime pass better, at more work
constexpr unsigned few_threads = 8;            // the search leaves fewer hardly any idle time
constexpr double many_threads = 128;           // can be fed at any size, and outrun phase 2

// The search on many threads: the same runs. More of each spends work to save waiting.
constexpr double path_factor = 0.78;           // the rounds' latencies that a step waits for
constexpr double wave_share = 0.75;            // of the threads, for first roots or for Cornacchia
constexpr double first_roots_factor = 3;       // times sqrt(orders) roots at most, on many threads
constexpr double waves_per_round = 0.6;        // of tests, added to a round
constexpr double most_primes_per_round = 1.7;  // expected, however wide a wave is
constexpr double most_primes_awaited = 2;      // by running tests, before the next round waits
constexpr double exposed_share = 0.4;          // of a further round's wait, not hidden by tests
constexpr double most_discount_units = 0.67;   // of gain, given up to spare that wait
constexpr double early_margin_units = 43;      // over the threads; less tests more cofactors early

// Phase 2 on many threads: the same runs. Full lanes are the least work, and wait longest.
constexpr double least_share_in_batch = 0.8;  // of the largest's bits; less pads more, waits less
constexpr double points_wait_factor = 2.5;    // points wait so much longer for lanes than roots do
constexpr double most_overhead = 1.4;         // of a step alone over a batch, if threads are idle
constexpr double timely_share = 0.36;         // of the rest of the search, that roots may take
constexpr double overrun_share = 0.03;        // of the whole proof, that late roots may add

}  // namespace tbb_ecpp::tuning
