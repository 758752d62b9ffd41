// The numbers that a job is given: expressions, files and folders, or a formula over named values.
// share/doc/input.md has the spellings and the layouts. A file named "-" is standard input.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "tbb_ecpp/reading.hpp"
#include "tbb_ecpp/shard.hpp"

namespace tbb_ecpp {

// A path as messages show it, perhaps with a file in that zip archive.
std::string file_label(const std::filesystem::path& path, std::string_view member = {});

// Whether the text has a number in it and no unknown word. It may still be a faulty expression.
bool looks_like_expression(std::string_view text, const Notation& notation = {});

// Whether the text is no expression, and there is a file or a folder of that name.
bool names_file(const std::string& operand, const ReadOptions& options = {});

// A number as it is written, and where.
struct Origin {
  std::string text = {};  // an expression, perhaps after named values: "k=5; 2^k-1"
  Notation notation = {};
  std::string file = {};    // empty for an expression
  std::string member = {};  // of a zip archive
  std::size_t line = 0;     // from 1; 0 unless it is from a list
  std::size_t column = 0;   // of a table, from 1
  std::string fault = {};   // if not empty, why there is no number here
  // As the user knows it, such as "k=1314", "R(317)" or "curve.pem: order". It is safe to print,
  // and empty for a number that has only its digits.
  std::string label = {};
  std::string tag = {};     // the label, if that belongs in the name of its certificate
  std::string values = {};  // of a formula's names: "1314", or "(3, 189)"
  bool is_among_files = false;
  bool is_primo_input = false;
  Place start = {};  // of the text, for messages

  // "list.txt: line 7", the name of the file, or the expression. These are safe to print.
  [[nodiscard]] std::string place() const;
  // The same, but for a lone list only "line 7" or "line 7 column 2", and for a formula its label.
  [[nodiscard]] std::string short_place() const;
};

struct Number {
  Integer value = 0;
  Origin origin = {};
  // If it came straight from nextprime or the like: its distance from their argument.
  std::optional<long> offset = std::nullopt;
};

// The numbers come in the order of the fields. A folder stands for its files that are not hidden.
struct NumberSource {
  std::vector<std::string> expressions = {};
  std::vector<std::string> operands = {};          // expressions, or lists if names_file()
  std::vector<std::filesystem::path> inputs = {};  // of one number each
  std::vector<std::filesystem::path> lists = {};
  std::vector<std::filesystem::path> factorizations = {};  // as for read_factors()
  // As for --for: "k=1..1500", "k=FILE" or "k,n=FILE". The expressions are then formulas.
  std::vector<std::string> values = {};
  ReadOptions reading = {};
  Kernel kernel = Kernel::automatic;  // for nextprime and its like
};

// Hands out the numbers one by one, and takes little memory however many they are. Computing one
// can take hours, so that is a step of its own.
class NumberList {
 public:
  // All that can block, such as a pipe, is read now. Throws InputError if a list is refused as a
  // whole.
  explicit NumberList(const NumberSource& source);
  NumberList(const NumberList&) = delete;
  NumberList& operator=(const NumberList&) = delete;
  ~NumberList();

  // Leaves only that share, for work that grows with the given power of a number's size: 4 for
  // proofs, and 2 for tests. Call it before next().
  void keep_shard(Shard shard, unsigned power);

  [[nodiscard]] std::size_t size() const;
  std::optional<Origin> next();
  // rough_bits() of each number in turn, or 0. Call it before next().
  [[nodiscard]] std::vector<std::size_t> rough_sizes() const;

  // One line on what was understood: the layouts, the count and what was passed over. It is safe
  // to print, and empty for plain expressions.
  [[nodiscard]] std::string summary() const;
  [[nodiscard]] bool has_passed_over_lines() const;
  // If a formula runs over a range, which makes the job a search: its names, such as "k, n".
  [[nodiscard]] const std::string& searched_names() const;

  // These two may be called from any thread. With 0 threads it runs in the caller's TBB arena.
  // Throws Cancelled, or InputError with the place and the cause.
  [[nodiscard]] Number compute(Origin origin, unsigned threads = 0,
                               const std::stop_token& stop = {}) const;
  // The size in bits, found without the search of a nextprime. Nothing if that fails.
  [[nodiscard]] std::optional<std::size_t> rough_bits(const Origin& origin) const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

// For ProveOptions::factors: the numbers of a list, of a product as factoring programs print it, of
// GP's matrix or of GNU factor's lines. Given n, only what they share with n - 1 and n + 1.
std::vector<Integer> read_factors(const std::filesystem::path& file,
                                  const std::optional<Integer>& n, ReadOptions options = {});

}  // namespace tbb_ecpp
