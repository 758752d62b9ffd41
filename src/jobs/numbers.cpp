// All that a NumberSource names, as one sequence of numbers with their places and labels.
#include "tbb_ecpp/numbers.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <list>
#include <set>
#include <utility>

#include "input/lists/formula.hpp"
#include "input/lists/number_file.hpp"
#include "jobs/shards.hpp"
#include "lanes/integer.hpp"
#include "system/parallel.hpp"

namespace tbb_ecpp {
namespace {

namespace fs = std::filesystem;
using lists::Entries;
using lists::Sequence;

// Safe to print, and short enough for a line of a display.
void make_printable(std::string& label) {
  constexpr std::size_t most_bytes = 100;
  if (label.empty()) return;
  std::size_t length = std::min(label.size(), most_bytes);
  while (length > 0 && length < label.size() && (label[length] & 0xc0) == 0x80) --length;
  label = printable(label.substr(0, length)) + (length < label.size() ? "..." : "");
}

bool is_expression(std::string_view text, const Notation& notation) try {
  check_syntax(text, {.notation = notation});
  return true;
} catch (const InputError&) {
  return false;
}

bool exists(std::string_view path) {
  std::error_code ignored;
  return path == "-" || fs::exists(fs::symlink_status(path, ignored));
}

bool is_spelt_as_path(std::string_view text, const Notation& notation) {
  return text.find_first_of("./") != std::string_view::npos &&
         text.find_first_of("^*+(=") == std::string_view::npos &&
         std::ranges::any_of(text, is_letter) && !looks_like_number(text, notation);
}

// A file, or else one expression, or the fault in the place of a file.
struct Part {
  Origin origin;
  const lists::NumberFile* file = nullptr;
};

Entries entries_of(const std::vector<Part>& parts) {
  for (const Part& part : parts) {
    if (part.file == nullptr) {
      Origin copy = part.origin;
      co_yield copy;
      continue;
    }
    for (Origin& origin : part.file->entries()) {
      origin.is_among_files = origin.is_among_files || parts.size() > 1;
      co_yield origin;
    }
  }
}

// Each row takes one of the cells for each name.
Entries rows_of_values(const Sequence& cells, const std::vector<std::string>& names,
                       const ReadOptions& options) {
  constexpr std::size_t most_shown_digits = 24;
  Origin row;
  std::size_t count = 0;
  for (const Origin& cell : cells.run()) {
    Origin value;
    try {
      const std::string text = lists::evaluate(cell, {.executor = Executor(options.stop)})
                                   .get_str(options.notation.base);
      const std::string name = cell.label.empty() ? cell.short_place() : cell.label;
      value = lists::named_value(names[count], text, text.size() > most_shown_digits ? name : text);
    } catch (const InputError& error) {
      value.fault = error.what();
    }
    value.file = cell.file;
    value.line = cell.line;
    lists::append_values(row, value);
    if (++count < names.size()) continue;
    co_yield row;
    row = Origin();
    count = 0;
  }
}

Entries applied_to(const std::vector<Origin>& formulas, const Sequence& rows, bool has_tuples) {
  for (Origin& row : rows.run()) {
    if (!row.fault.empty()) row.label.clear();
    if (has_tuples || row.values.empty()) row.values = '(' + row.values + ')';
    row.tag = row.label;
    for (const Origin& formula : formulas) {
      Origin origin = lists::applied(formula.text, row, formula.notation);
      if (formulas.size() > 1 && row.fault.empty()) origin.label.insert(0, formula.text + ", ");
      co_yield origin;
    }
  }
}

}  // namespace

// The first pass over each file is made here.
class NumberList::State {
 public:
  explicit State(const NumberSource& source) : options(source.reading), kernel(source.kernel) {
    numbers = source.values.empty() ? open(source) : open_formulas(source);
    if (!spool_.obstacle().empty() && options.on_warning) {
      options.on_warning(spool_.obstacle() + "; the list is held in memory (see TMPDIR)");
    }
    size = numbers.size;
    remaining.emplace(numbers.run());
  }

  // Such as "t.csv: a table, with 3 numbers; passed over line 1 (the header)".
  [[nodiscard]] std::string summary() const {
    constexpr std::size_t most_named = 3;
    std::set<std::string_view> layouts;
    std::vector<std::string> passed;
    std::string name;
    std::uint64_t count = 0;
    std::size_t files = 0;
    std::size_t passed_count = 0;
    for (const lists::NumberFile& file : files_) files += file.contents.size();
    for (const lists::NumberFile& file : files_) {
      for (const lists::Contents& contents : file.contents) {
        name = file_label(file.path, contents.member);
        layouts.insert(contents.layout);
        count += contents.size;
        passed_count += contents.passed_count;
        for (const std::string& line : contents.passed) {
          if (passed.size() < most_named) passed.push_back(files > 1 ? name + ' ' + line : line);
        }
      }
    }
    if (passed_count > passed.size())
      passed.push_back(counted(passed_count - passed.size(), "more line"));
    std::vector<std::string> parts;
    if (files > 0) {
      parts.push_back(fmt::format("{}: {}, with {}", files == 1 ? name : counted(files, "file"),
                                  fmt::join(layouts, " and "), counted(count, "number")));
    }
    if (!passed.empty()) parts.push_back(fmt::format("passed over {}", fmt::join(passed, ", ")));
    if (!names_.empty()) {
      parts.push_back(
          fmt::format("{} in {}", counted(numbers.size, "number"), fmt::join(names_, ", ")));
    }
    return fmt::format("{}", fmt::join(parts, "; "));
  }

  [[nodiscard]] bool has_passed_over_lines() const {
    return std::ranges::any_of(files_, [](const lists::NumberFile& file) {
      return std::ranges::any_of(file.contents, &lists::Contents::passed_count);
    });
  }

  const ReadOptions options;
  const Kernel kernel;
  std::string searched_names;
  Sequence numbers;
  std::optional<Entries> remaining;
  std::size_t size = 0;
  std::size_t taken = 0;
  std::vector<bool> is_in_shard;  // empty without a shard

 private:
  // A file that is refused is an error in place of its numbers, unless it is all that is named or
  // has the values of `names`.
  Sequence open(const NumberSource& source, const std::vector<std::string>& names = {}) {
    std::vector<Part> parts;
    const auto add = [&](const std::string& text) {
      parts.push_back({lists::entry_of_argument(text, options)});
    };
    const auto add_files = [&](const fs::path& path, lists::Request::Kind kind) {
      open_files(path, {kind, options, names}, parts);
    };
    std::ranges::for_each(source.expressions, add);
    for (const std::string& operand : source.operands) {
      if (names_file(operand, options)) {
        add_files(operand, lists::Request::Kind::list);
      } else if (is_spelt_as_path(operand, options.notation)) {
        parts.push_back(
            {{.file = operand, .fault = "it is no expression, and there is no such file"}});
      } else {
        add(operand);
      }
    }
    for (const fs::path& path : source.inputs) add_files(path, lists::Request::Kind::one_number);
    for (const fs::path& path : source.lists) add_files(path, lists::Request::Kind::list);
    for (const fs::path& path : source.factorizations)
      add_files(path, lists::Request::Kind::factors);
    std::uint64_t count = 0;
    for (const auto& [origin, file] : parts) {
      if (!origin.fault.empty() && (parts.size() == 1 || !names.empty())) {
        throw InputError(file_label(origin.file) + ": " + origin.fault);
      }
      count += file == nullptr ? 1 : file->size;
    }
    return {count, std::bind_front(entries_of, std::move(parts))};
  }

  void open_files(const fs::path& path, const lists::Request& request,
                  std::vector<Part>& parts) try {
    for (const std::string& file : files_of(path)) {
      const fs::path label =
          file == path ? path.filename() : fs::path(file).lexically_relative(path);
      try {
        parts.push_back(
            {{}, &files_.emplace_back(file, file == "-" ? "" : label, request, spool_)});
      } catch (const InputError& error) {
        parts.push_back({{.file = file, .fault = error.what()}});
      }
    }
  } catch (const InputError& error) {
    parts.push_back({{.file = path, .fault = error.what()}});
  }

  Sequence open_formulas(const NumberSource& source) {
    std::vector<Origin> formulas;
    for (const auto* const texts : {&source.expressions, &source.operands}) {
      for (const std::string& text : *texts)
        formulas.push_back(lists::entry_of_argument(text, options));
    }
    if (!source.inputs.empty() || !source.lists.empty() || formulas.empty()) {
      throw InputError("--for needs a formula, such as '2^k-1', in place of a file");
    }
    Sequence rows;
    for (const std::string& given : source.values) {
      try {
        rows = lists::combinations(std::move(rows), open_values(given));
      } catch (const InputError& error) {
        throw InputError("--for " + printable(given) + ": " + error.what());
      }
    }
    check_formulas(formulas);
    if (!searched_names.empty()) searched_names = fmt::format("{}", fmt::join(names_, ", "));
    return {rows.size * formulas.size(),
            std::bind_front(applied_to, std::move(formulas), std::move(rows), names_.size() > 1)};
  }

  // So that a faulty formula is one error, and not one for each row.
  void check_formulas(const std::vector<Origin>& formulas) const {
    Origin zeros;
    for (const std::string& name : names_)
      lists::append_values(zeros, lists::named_value(name, "0", ""));
    for (const Origin& formula : formulas) {
      try {
        const Origin origin = lists::applied(formula.text, zeros, formula.notation);
        check_syntax(origin.text, {.place = origin.start, .notation = origin.notation});
      } catch (const InputError& error) {
        throw InputError("in " + formula.place() + ", " + error.what());
      }
    }
    for (const std::string& name : names_) {
      const auto uses_it = [&](const Origin& formula) {
        return lists::mentions(formula.text, name);
      };
      if (std::ranges::none_of(formulas, uses_it))
        throw InputError("the formula has no name " + name);
    }
  }

  // "k=1..99..2", "k=7", "k=FILE" or "k,n=FILE".
  Sequence open_values(std::string_view given) {
    const std::size_t equals = given.find('=');
    if (equals == std::string::npos)
      throw InputError("expected a name and its values, as in k=1..100 or k=FILE");
    std::vector<std::string> names;
    for (const std::string_view part : split_at(given.substr(0, equals), ',')) {
      const std::string& name = names.emplace_back(trimmed(part));
      const auto is_same = [&](const std::string& other) { return lists::mentions(other, name); };
      if (!match(name, R"([a-z]\w*$)") || is_digits(name, options.notation.base))
        throw InputError(in_quotes(name) + " is no name");
      if (std::ranges::any_of(names_, is_same)) throw InputError(name + " is given twice");
      names_.push_back(name);
    }
    const std::string values(trimmed(given.substr(equals + 1)));
    if (const auto range = names.size() == 1 ? range_in(values, names[0]) : std::nullopt)
      return *range;
    if (!exists(values))
      throw InputError("it is no file, and no range for one name, such as 1..100 or 1..99..2");
    if (names.size() > 1 && !options.column.empty() &&
        split_at(options.column, ',').size() != names.size()) {
      throw InputError("--column must choose as many columns as there are names");
    }
    Sequence cells = open({.lists = {values}}, names);
    return {cells.size / names.size(),
            std::bind_front(rows_of_values, std::move(cells), names, options)};
  }

  std::optional<Sequence> range_in(std::string_view text, const std::string& name) {
    std::vector<Integer> ends;  // the first, and perhaps the last and the step
    for (std::size_t start = 0; start <= text.size();) {
      const std::string_view end = text.substr(start, text.find("..", start) - start);
      if (ends.size() == 3 || !is_expression(end, options.notation)) return std::nullopt;
      ends.push_back(
          evaluate(end, {.executor = Executor(options.stop), .notation = options.notation}));
      start += end.size() + 2;
    }
    if (ends.size() > 1) searched_names = name;
    return lists::range_of_values(name, ends[0], ends[ends.size() > 1 ? 1 : 0],
                                  ends.size() > 2 ? ends[2] : 1, options.notation.base);
  }

  Spool spool_;
  std::list<lists::NumberFile> files_;
  std::vector<std::string> names_;  // that have values
};

std::string file_label(const fs::path& path, std::string_view member) {
  const std::string file = path == "-" ? "standard input" : printable(path.native());
  return member.empty() ? file : file + '/' + printable(member);
}

bool looks_like_expression(std::string_view text, const Notation& notation) {
  return looks_like_number(without_t5k_comment(text), notation);
}

bool names_file(const std::string& operand, const ReadOptions& options) {
  if (!exists(operand)) return false;
  const Origin origin = lists::entry_of_argument(operand, options);
  return !is_expression(origin.text, origin.notation);
}

std::string Origin::place() const {
  if (file.empty()) return values.empty() ? '"' + escaped(text) + '"' : label;
  return file_label(file, member) + (line == 0 ? "" : ": line " + std::to_string(line));
}

std::string Origin::short_place() const {
  if (!values.empty() && fault.empty()) return label;
  if (line == 0) return place();
  return (is_among_files ? file_label(file, member) + " line " : "line ") + std::to_string(line) +
         (column == 0 ? "" : " column " + std::to_string(column));
}

NumberList::NumberList(const NumberSource& source) : state_(std::make_unique<State>(source)) {}

NumberList::~NumberList() = default;

// A bad line counts as a small number, so that one shard reports it.
void NumberList::keep_shard(Shard shard, unsigned power) {
  const Sizes sizes = [&](const std::function<void(std::size_t)>& take) {
    for (const Origin& origin : state_->numbers.run()) {
      Executor(state_->options.stop).poll();
      take(rough_bits(origin).value_or(0));
    }
  };
  const std::vector<bool>& taken = state_->is_in_shard = assign_to_shards(shard, sizes, power);
  state_->size = static_cast<std::size_t>(std::count(taken.begin(), taken.end(), true));
}

std::size_t NumberList::size() const {
  return state_->size;
}

std::optional<Origin> NumberList::next() {
  while (Origin* const origin = state_->remaining->next()) {
    if (!state_->is_in_shard.empty() && !state_->is_in_shard[state_->taken++]) continue;
    for (std::string* const text : {&origin->label, &origin->tag, &origin->values})
      make_printable(*text);
    return std::move(*origin);
  }
  return std::nullopt;
}

std::vector<std::size_t> NumberList::rough_sizes() const {
  std::vector<std::size_t> sizes;
  std::size_t index = 0;
  for (const Origin& origin : state_->numbers.run()) {
    Executor(state_->options.stop).poll();
    if (state_->is_in_shard.empty() || state_->is_in_shard[index++])
      sizes.push_back(rough_bits(origin).value_or(0));
  }
  return sizes;
}

std::string NumberList::summary() const {
  return state_->summary();
}

bool NumberList::has_passed_over_lines() const {
  return state_->has_passed_over_lines();
}

const std::string& NumberList::searched_names() const {
  return state_->searched_names;
}

Number NumberList::compute(Origin origin, unsigned threads, const std::stop_token& stop) const {
  Number number{Integer(), std::move(origin)};
  std::optional<std::pair<Integer, Integer>> search;  // the last one's argument and prime
  Evaluation how{.executor = parallel_executor(threads, stop), .kernel = state_->kernel};
  how.on_search = [&](const Integer& argument, const Integer& prime) {
    search.emplace(argument, prime);
  };
  try {
    number.value = lists::evaluate(number.origin, how);
  } catch (const InputError& error) {
    const Origin& bad = number.origin;
    const std::string formula = "in \"" + escaped(bad.text.substr(bad.start.added)) + "\", ";
    const std::string place = !bad.values.empty() && bad.fault.empty() ? bad.label + ": " + formula
                              : bad.file.empty()                       ? formula
                                                 : file_label(bad.file, bad.member) + ": ";
    throw InputError(place + error.what());
  }
  if (search && search->second == number.value) {
    const Integer offset = search->second - search->first;
    if (offset.fits_slong_p()) number.offset = offset.get_si();
  }
  return number;
}

std::optional<std::size_t> NumberList::rough_bits(const Origin& origin) const try {
  const Evaluation how{.executor = Executor(state_->options.stop), .skips_searches = true};
  return bit_length(lists::evaluate(origin, how));
} catch (const InputError&) {
  return std::nullopt;
}

}  // namespace tbb_ecpp
