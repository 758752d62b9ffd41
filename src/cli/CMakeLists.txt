target_sources(tbb_ecpp PRIVATE ../arith/primality_tests.cpp)
