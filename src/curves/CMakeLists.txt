target_sources(tbb_ecpp PRIVATE
  ../arith/class_number.cpp
  ../arith/class_number_table.cpp
  ../arith/quadratic_form.cpp
  class_field.cpp
  class_field_cost.cpp
  class_group.cpp
  complex.cpp
  convolution.cpp
  eta.cpp
  fraction_tree.cpp
  genus_field.cpp
  genus_tower.cpp
  invariant.cpp
  modular_function.cpp
  n_system.cpp
  singular_values.cpp
  tower_descent.cpp
)
target_include_directories(tbb_ecpp PRIVATE ${PROJECT_SOURCE_DIR}/share/data)
