add_executable(soak soak.cpp)
target_include_directories(soak PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(soak PRIVATE tbb_ecpp fmt::fmt)
