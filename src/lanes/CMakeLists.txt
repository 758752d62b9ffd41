# add_kernel(<name> <compiler option>...). Each kernel is a unit of its own, so that no other code is
# compiled for its instructions. The carries of the FFT and the proofs of the NTT depend on every
# rounding being as written. Left to the linker, the loops' alignment can cost a fifth of their speed.
function(add_kernel name)
  target_sources(tbb_ecpp PRIVATE kernels/${name}.cpp)
  set_source_files_properties(kernels/${name}.cpp TARGET_DIRECTORY tbb_ecpp PROPERTIES
    COMPILE_OPTIONS "-O2;-ffp-contract=off;-falign-functions=64;-falign-loops=64;${ARGN}"
    SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

if(TBB_ECPP_X86_KERNELS AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  # On a Zen 3 the FFT gains 5% from scheduling.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    set(scheduling -fschedule-insns -fsched-pressure -frename-registers -mtune=znver3)
  endif()
  add_kernel(avx2 -mavx2 -mfma ${scheduling})
  add_kernel(avx2_integers -mavx2)
  add_kernel(avx512 -mavx512f)
  add_kernel(ifma -mavx512f -mavx512ifma)
  target_compile_definitions(tbb_ecpp PRIVATE TBB_ECPP_X86_KERNELS)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  add_kernel(neon)
  target_compile_definitions(tbb_ecpp PRIVATE TBB_ECPP_NEON_KERNEL)
  # There GCC would fuse the products and sums of the portable code too, which it cannot on x86-64.
  target_compile_options(tbb_ecpp PRIVATE -ffp-contract=off)
endif()
