# find_package(tbb_ecpp) defines the target tbb_ecpp::tbb_ecpp. The library is static, so its users
# link its dependencies too.
include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/tbb_ecpp-targets.cmake)
