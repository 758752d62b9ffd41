add_executable(generate_modular_polynomials modular_polynomials.cpp)
target_include_directories(generate_modular_polynomials PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(generate_modular_polynomials PRIVATE tbb_ecpp::gmp fmt::fmt)

# The output is kept in the repository, so that building the library runs no generator.
add_custom_target(modular_polynomials
  COMMAND generate_modular_polynomials > ${PROJECT_SOURCE_DIR}/share/data/modular_polynomials.inc)
