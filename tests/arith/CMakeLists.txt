add_unit_tests(arith algorithms_test.cpp arena_test.cpp rings_test.cpp)
target_link_libraries(arith_tests PRIVATE TBB::tbb)

add_library(ifma_model OBJECT ifma_model.cpp)
target_include_directories(ifma_model PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/tests)
target_compile_options(ifma_model PRIVATE -O1 -ffp-contract=off -Wno-psabi -fno-sanitize=all)
target_link_libraries(arith_tests PRIVATE ifma_model)
