// From a number to its report and its stored certificate: what a single proof and a batch share.
#pragma once

#include <filesystem>
#include <string>

#include "cli/invocation.hpp"
#include "tbb_ecpp/prove.hpp"

namespace tbb_ecpp::cli {

// The options that the command line gives, with the threads and the memory filled in.
ProveOptions prove_options(const Invocation& invocation);

class ProofJob {
 public:
  // `output` is a file, "-", or empty for the default: a new file if the number is large.
  // Throws InputError if the certificate could not be written.
  ProofJob(const Invocation& invocation, const Integer& n, const std::string& decimal,
           std::string output);

  // Calls the prover. Throws nothing: a failure is reported by finish().
  void run(const ProveOptions& options);
  // Stores the certificate, and only then removes the checkpoint.
  [[nodiscard]] Report finish();

  [[nodiscard]] const Proof& proof() const { return proof_; }
  [[nodiscard]] double seconds() const { return seconds_; }

 private:
  [[nodiscard]] std::string free_default_name() const;
  [[nodiscard]] std::string store_certificate() const;
  [[nodiscard]] Report conclude() const;
  [[nodiscard]] Report proved_report() const;
  [[nodiscard]] std::string what_is_saved() const;

  const Invocation& invocation_;
  const Integer& n_;
  const std::string& decimal_;
  std::string output_;
  Format format_;
  bool keeps_default_file_;
  std::filesystem::path work_dir_;
  Report outcome_;
  Proof proof_;
  double seconds_ = 0;
};

}  // namespace tbb_ecpp::cli
