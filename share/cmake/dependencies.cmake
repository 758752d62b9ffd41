# The libraries that tbb_ecpp links. GMP, MPFR and FLINT 2.9 ship no CMake package, so they
# become imported targets here.

# tbb_ecpp_import(<name> <header> <library>...) defines tbb_ecpp::<name>.
function(tbb_ecpp_import name header)
  if(TARGET tbb_ecpp::${name})
    return()
  endif()
  find_path(TBB_ECPP_${name}_INCLUDE_DIR ${header} REQUIRED)
  add_library(tbb_ecpp::${name} INTERFACE IMPORTED GLOBAL)
  target_include_directories(tbb_ecpp::${name} INTERFACE ${TBB_ECPP_${name}_INCLUDE_DIR})
  foreach(library IN LISTS ARGN)
    find_library(TBB_ECPP_${library}_LIBRARY ${library} REQUIRED)
    target_link_libraries(tbb_ecpp::${name} INTERFACE ${TBB_ECPP_${library}_LIBRARY})
  endforeach()
endfunction()

tbb_ecpp_import(gmp gmpxx.h gmpxx gmp)
tbb_ecpp_import(mpfr mpfr.h mpfr)
tbb_ecpp_import(flint flint/flint.h flint)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
