target_sources(tbb_ecpp PRIVATE
  class_field.cpp
  class_field_cost.cpp
  class_group.cpp
  complex.cpp
  construction.cpp
  convolution.cpp
  curve_costs.cpp
  eta.cpp
  fraction_tree.cpp
  genus_field.cpp
  genus_tower.cpp
  invariant.cpp
  modular_function.cpp
  n_system.cpp
  polynomial.cpp
  polynomial_power.cpp
  radicals.cpp
  singular_values.cpp
  splitting.cpp
  tower_descent.cpp
  twists.cpp
)
target_include_directories(tbb_ecpp PRIVATE ${PROJECT_SOURCE_DIR}/share/data)
