target_sources(tbb_ecpp PRIVATE
  arithmetic.cpp
  gmp_ring.cpp
  lane_ring.cpp
)
