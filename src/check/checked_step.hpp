// The prover's only way to the verdict "prime". A CheckedStep or a PartialProof can be made by the
// checker alone, and a proof from nothing else, so no bookkeeping outside this folder needs trust.
#pragma once

#include <optional>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "lanes/arithmetic.hpp"
#include "system/executor.hpp"
#include "tbb_ecpp/prove.hpp"

namespace tbb_ecpp {

class CheckedStep {
 public:
  using Outcome = std::variant<CheckedStep, Condition>;

  // For each step, itself if it holds, or else what check_elliptic_steps() has against it.
  static std::vector<Outcome> check(const Arithmetic& arithmetic, std::vector<EllipticStep> steps,
                                    const Executor& executor = {});

  [[nodiscard]] const EllipticStep& step() const { return step_; }

 private:
  explicit CheckedStep(EllipticStep step) : step_(std::move(step)) {}

  EllipticStep step_;
};

// The proof that n is prime, if the steps lead from n to a prime below 2^64. Such a prime itself
// needs none.
std::optional<Proof> proof_from(const Integer& n, std::span<const CheckedStep> chain);

// Steps of any kind at the top, and below them whole proofs of the numbers that those leave open.
class PartialProof {
 public:
  // The steps form a tree below n. Unless they all hold, the result is what verify() says of them.
  static std::variant<PartialProof, Verification> check(const Integer& n, std::vector<Step> steps,
                                                        VerifyOptions options);

  // Takes in the steps of a proof whose verdict is "prime".
  void add(const Proof& proof);

  // The proof that n is prime, if no number is left open.
  [[nodiscard]] std::optional<Proof> whole() const;

 private:
  explicit PartialProof(Certificate certificate) : certificate_(std::move(certificate)) {}

  Certificate certificate_;
};

}  // namespace tbb_ecpp
