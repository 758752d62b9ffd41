#include "prover/store/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "lanes/integer.hpp"
#include "prover/store/batch_file.hpp"
#include "prover/store/checkpoint.hpp"
#include "prover/store/companions.hpp"

namespace tbb_ecpp {
namespace {

// Links and steps are only measured, and only the last RunState is parsed.
class Skim {
 public:
  explicit Skim(SavedProof& proof) : proof_(proof) {}

  void add(std::string_view text) {
    any_ = true;
    text = from_format_1(text);
    const std::size_t space = text.find(' ');
    const std::string_view kind = text.substr(0, space);
    if (kind == "link" || kind == "step") {
      has_step_[text.substr(space + 1).find(' ')] |= kind == "step";
    } else if (kind == "run") {
      last_run_ = text;
    } else if (kind == "format" || kind == "note") {
      take(parsed(text));
    }
  }

  [[nodiscard]] long version() const { return version_; }

  void conclude(const RecordFile& file) {
    if (!last_run_.empty()) take(parsed(last_run_));
    proof_.running = process_at_work(file, run_);
    proof_.is_batch = proof_.file.extension() == batch_extension;
    if (proof_.n == 0 && !proof_.is_batch) {
      if (proof_.problem) return;
      proof_.problem = any_              ? "its first record is damaged, or it has been renamed; "
                                           "give the number to resume it"
                       : file.size() > 0 ? "not a checkpoint"
                       : proof_.running  ? "it is just being made"
                                         : "it is empty";
      return;
    }
    if (!proof_.is_batch) proof_.digits = inspect(SmallStep{proof_.n}).digits;
    proof_.fraction_done = run_ ? run_->fraction_done : fraction_by_sizes();
    if (!run_) return;
    proof_.total_seconds = run_->seconds;
    proof_.total_cpu_seconds = run_->cpu_seconds;
    proof_.seconds_left = run_->seconds_left;
    proof_.steps = run_->steps;
    proof_.digits_left = run_->digits_left;
  }

 private:
  std::optional<Record> parsed(std::string_view text) try {
    return parse_record(text);
  } catch (const MalformedRecord&) {
    proof_.damaged = true;
    return std::nullopt;
  }

  void take(const std::optional<Record>& record) {
    if (!record) return;
    if (const auto* note = std::get_if<ProofNote>(&*record)) proof_.note = *note;
    if (const auto* run = std::get_if<RunState>(&*record)) run_ = *run;
    const auto* header = std::get_if<Header>(&*record);
    if (header == nullptr) return;
    version_ = std::max(version_, header->version);
    if (header->version > checkpoint_version) {
      proof_.problem = fmt::format("it has format {}, from a later tbb-ecpp", header->version);
    } else if (Checkpoint::path_for(header->n, {}) == proof_.file.filename()) {
      proof_.n = header->n;
    }
  }

  // For a file without a RunState. A step's cost grows about as the cube of its size, and the
  // search is about four fifths of it.
  [[nodiscard]] double fraction_by_sizes() const {
    constexpr double search_share = 0.8;
    double all = 0;
    double finished = 0;
    for (const auto& [hex_digits, has_step] : has_step_) {
      const double cost = std::pow(static_cast<double>(hex_digits), 3);
      all += cost;
      finished += has_step ? cost : 0;
    }
    if (all == 0) return 0;
    const double rest = 4 * static_cast<double>(has_step_.begin()->first) /
                        static_cast<double>(bit_length(proof_.n));
    const double searched = std::max(0.0, 1 - std::pow(rest, 4));
    return searched * (search_share + (1 - search_share) * finished / all);
  }

  SavedProof& proof_;
  bool any_ = false;
  long version_ = 1;
  std::map<std::size_t, bool> has_step_;  // by the hexadecimal digits of n
  std::string last_run_;
  std::optional<RunState> run_;
};

}  // namespace

std::string id_of(const std::filesystem::path& path) {
  constexpr std::size_t id_size = 16;
  const std::string stem = path.stem();
  const std::size_t start = stem.find_first_not_of("0123456789");
  const bool regular = start != std::string::npos && stem.size() == start + 4 + id_size &&
                       stem.substr(start).starts_with("bit-") &&
                       stem.find_first_not_of("0123456789abcdef", start + 4) == std::string::npos;
  return regular ? stem.substr(start + 4) : path.filename().string();
}

// The name starts with the bits of n, which bound the size of the header and of a usual note.
long summarize(const RecordFile& file, std::uint64_t bytes, SavedProof& proof) {
  const std::uint64_t bits = std::strtoull(proof.file.filename().c_str(), nullptr, 10);
  const std::uint64_t head = bytes / 2 + 2 * std::min<std::uint64_t>(bits, max_number_bits);
  const std::uint64_t size = file.size();
  Skim skim(proof);
  const auto read = [&](std::uint64_t first, std::uint64_t end) {
    const auto add = [&](std::string_view text) { skim.add(text); };
    const RecordFile::Damage damage = file.read(add, first, end);
    proof.damaged |= damage.lines > 0;
    return damage.torn_end;
  };
  const bool in_parts = size > head + bytes / 2;
  if (in_parts) read(0, head);
  const bool torn = read(in_parts ? size - bytes / 2 : 0, size + bytes);
  skim.conclude(file);
  proof.damaged |= torn && !proof.running;
  return skim.version();
}

SavedProof summary_of(const std::filesystem::path& path, std::uint64_t bytes) {
  SavedProof proof;
  proof.id = id_of(path);
  proof.file = path;
  try {
    const auto file = RecordFile::open(path, RecordFile::Access::read);
    if (!file) throw std::system_error(ENOENT, std::generic_category());
    // On SMB a file that is locked cannot be read.
    proof.running = process_at_work(*file, std::nullopt);
    summarize(*file, bytes, proof);
  } catch (const std::system_error& error) {
    proof.problem = "it cannot be read: " + error.code().message();
  }
  return proof;
}

}  // namespace tbb_ecpp
