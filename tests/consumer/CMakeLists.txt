# A user's project, which .ci/run builds against the installed package and against the source.
cmake_minimum_required(VERSION 3.20)
project(consumer CXX)

if(TBB_ECPP_SOURCE)
  include(FetchContent)
  FetchContent_Declare(tbb_ecpp SOURCE_DIR ${TBB_ECPP_SOURCE})
  FetchContent_MakeAvailable(tbb_ecpp)
else()
  find_package(tbb_ecpp 0.1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE tbb_ecpp::tbb_ecpp)
