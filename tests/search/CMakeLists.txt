add_unit_tests(search level_test.cpp substeps_test.cpp)
