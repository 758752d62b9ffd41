#include "arith/arithmetic.hpp"

#include <string>

#include "arith/gmp_ring.hpp"

namespace tbb_ecpp {

std::vector<Kernel> available_kernels() {
  return {Kernel::gmp};
}

std::string_view kernel_name(Kernel kernel) {
  switch (kernel) {
    case Kernel::gmp:
      return "gmp";
    case Kernel::avx2:
      return "avx2";
    case Kernel::ifma:
      return "ifma";
    case Kernel::automatic:
      break;
  }
  return "auto";
}

std::optional<Kernel> kernel_named(std::string_view name) {
  for (const Kernel kernel : {Kernel::automatic, Kernel::gmp, Kernel::avx2, Kernel::ifma}) {
    if (kernel_name(kernel) == name) return kernel;
  }
  return std::nullopt;
}

Arithmetic::Arithmetic(Kernel kernel) : kernel_(Kernel::gmp) {
  if (kernel != Kernel::automatic && kernel != Kernel::gmp) {
    throw InputError("this build has no " + std::string(kernel_name(kernel)) + " kernel");
  }
}

std::size_t Arithmetic::lanes(std::size_t /*bits*/, const RingOptions& /*options*/) const {
  return 1;
}

std::unique_ptr<LaneRing> Arithmetic::ring(std::span<const Integer> moduli,
                                           const RingOptions& /*options*/) const {
  return make_gmp_ring(moduli[0]);
}

}  // namespace tbb_ecpp
