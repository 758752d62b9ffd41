// Moves between the lanes of vectors, for any instruction set.
#pragma once

#include <cstddef>
#include <utility>

namespace tbb_ecpp {

template <class Isa, std::size_t lanes = sizeof(typename Isa::Reals) / sizeof(double),
          class Lanes = std::make_index_sequence<lanes>>
struct Shuffles;

template <class Isa, std::size_t lanes, std::size_t... lane>
struct Shuffles<Isa, lanes, std::index_sequence<lane...>> {
  // Lane 0 gets the last lane of `below`.
  template <class Vector>
  [[gnu::always_inline]] static Vector moved_up(Vector x, Vector below) {
    return __builtin_shufflevector(below, x, (lanes - 1 + lane)...);
  }

  // Trades the bit that tells the two rows apart for the bit of the lane that is worth `distance`.
  template <std::size_t distance, class Vector>
  [[gnu::always_inline]] static void exchange(Vector& x, Vector& y) {
    const Vector lower =
        __builtin_shufflevector(x, y, ((lane & distance) == 0 ? lane : lanes + lane - distance)...);
    y = __builtin_shufflevector(x, y, ((lane & distance) == 0 ? lane + distance : lanes + lane)...);
    x = lower;
  }

  // As many rows as there are lanes.
  template <std::size_t distance = 1, class Vector>
  [[gnu::always_inline]] static void transpose(Vector* rows) {
    if constexpr (distance < lanes) {
      (((lane & distance) == 0 ? exchange<distance>(rows[lane], rows[lane ^ distance]) : void()),
       ...);
      transpose<2 * distance>(rows);
    }
  }
};

}  // namespace tbb_ecpp
