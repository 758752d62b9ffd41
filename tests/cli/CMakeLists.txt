add_unit_tests(cli primality_tests_test.cpp)
