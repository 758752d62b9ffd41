#include "check/checked_step.hpp"

#include "check/elliptic_check.hpp"
#include "check/links.hpp"

namespace tbb_ecpp {
namespace {

// Every step has passed the checker.
std::optional<Proof> proof_if_linked(Certificate certificate) {
  if (check_links(certificate).validity != Validity::valid) return std::nullopt;
  Proof proof;
  proof.verdict = Verdict::prime;
  proof.steps = certificate.steps.size();
  proof.certificate = std::move(certificate);
  return proof;
}

}  // namespace

std::vector<CheckedStep::Outcome> CheckedStep::check(const Arithmetic& arithmetic,
                                                     std::vector<EllipticStep> steps,
                                                     const Executor& executor) {
  const auto failures = check_elliptic_steps(arithmetic, steps, executor);
  std::vector<Outcome> outcomes;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    outcomes.push_back(failures.at(i) ? Outcome(*failures[i]) : CheckedStep(std::move(steps[i])));
  }
  return outcomes;
}

std::optional<Proof> proof_from(const Integer& n, std::span<const CheckedStep> chain) {
  Certificate certificate{n, {}};
  for (const CheckedStep& checked : chain) certificate.steps.emplace_back(checked.step());
  return proof_if_linked(std::move(certificate));
}

std::variant<PartialProof, Verification> PartialProof::check(const Integer& n,
                                                             std::vector<Step> steps,
                                                             VerifyOptions options) {
  options.shard.reset();
  Certificate certificate{n, std::move(steps), false};
  Verification outcome = verify(certificate, options);
  if (outcome.validity == Validity::invalid) return outcome;
  return PartialProof(std::move(certificate));
}

void PartialProof::add(const Proof& proof) {
  if (proof.verdict != Verdict::prime) return;
  const std::vector<Step>& steps = proof.certificate.steps;
  certificate_.steps.insert(certificate_.steps.end(), steps.begin(), steps.end());
}

std::optional<Proof> PartialProof::whole() const {
  return proof_if_linked(certificate_);
}

}  // namespace tbb_ecpp
