add_unit_tests(curves
  class_field_support.cpp
  class_field_test.cpp
  class_number_test.cpp
  convolution_test.cpp
  modular_function_test.cpp
  roots_test.cpp
)
target_link_libraries(curves_tests PRIVATE tbb_ecpp::flint)
