// What is decided before a proof enters the engine.
#include "tbb_ecpp/prove.hpp"

#include "check/checked_step.hpp"
#include "check/terminal.hpp"
#include "lanes/integer.hpp"
#include "prover/engine.hpp"
#include "prover/faults.hpp"
#include "prover/neighbours/neighbours.hpp"
#include "prover/settings.hpp"

namespace tbb_ecpp {
namespace {

Proof composite_proof(std::string evidence) {
  Proof proof;
  proof.verdict = Verdict::composite;
  proof.evidence = std::move(evidence);
  return proof;
}

// A number below 2^64 needs no step. The checker and the tests must agree that it is composite.
Proof decide_small(const Integer& n) {
  if (n < 2) return {};
  for (int turn = 0; turn < 3; ++turn) {
    if (std::optional<Proof> proof = proof_from(n, {})) return std::move(*proof);
    if (auto evidence = compositeness_evidence(n)) return composite_proof(std::move(*evidence));
  }
  throw_unstable();
}

void require_valid_phase(const ProveOptions& options) {
  if (options.phase != Phase::all && options.work_dir.empty()) {
    throw InputError("a single phase needs a work folder");
  }
  if (!options.shard) return;
  if (options.phase != Phase::curves) throw InputError("of one proof, only the curves have shards");
  if (!options.given.links.empty() || !options.given.steps.empty()) {
    throw InputError("a shard takes over no work; do that in the search phase");
  }
  require_shard(*options.shard);
}

}  // namespace

std::optional<Proof> prove_without_chain(const Integer& n, const ProveOptions& options,
                                         unsigned threads, const Arithmetic& arithmetic,
                                         bool is_alone) {
  require_provable_size(bit_length(n));
  std::optional<Proof> proof = prove_by_neighbours(n, options, is_alone);
  if (proof) return proof;
  if (is_terminal(n)) {
    proof = decide_small(n);
    proof->total_seconds = proof->total_cpu_seconds = 0;
  } else {
    require_valid_phase(options);
    // This needs no budget, thread or file, so the lack of one must not hide it.
    std::optional<std::string> evidence = factor_evidence(n, Executor(options.stop));
    if (!evidence) return std::nullopt;
    proof = composite_proof(std::move(*evidence));
  }
  proof->threads = threads;
  proof->kernel = arithmetic.kernel();
  return proof;
}

Proof prove(const Integer& n, const ProveOptions& options) {
  const Arithmetic arithmetic(options.kernel);
  std::optional<Proof> proof =
      prove_without_chain(n, options, thread_count(options), arithmetic, true);
  return proof ? std::move(*proof) : prove_with_chain(n, options, arithmetic);
}

}  // namespace tbb_ecpp
