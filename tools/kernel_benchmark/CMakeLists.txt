find_package(benchmark REQUIRED)
add_executable(kernel_benchmark kernel_benchmark.cpp)
target_include_directories(kernel_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(kernel_benchmark PRIVATE tbb_ecpp benchmark::benchmark)
