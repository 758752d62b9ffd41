target_sources(tbb_ecpp PRIVATE
  ../arith/class_number.cpp
  ../arith/class_number_table.cpp
  ../arith/quadratic_form.cpp
)
