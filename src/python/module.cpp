// The compiled part of the Python package. The package checks the arguments and makes the results,
// so here options come, and values go, as plain tuples and dictionaries.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "python/integers.hpp"
#include "python/task.hpp"
#include "tbb_ecpp/checking.hpp"
#include "tbb_ecpp/jobs.hpp"
#include "tbb_ecpp/probable_prime.hpp"
#include "tbb_ecpp/wording.hpp"

namespace tbb_ecpp::python {
namespace {

using namespace py::literals;
using Path = std::filesystem::path;
using OptionalName = std::optional<std::string>;
using Started = std::unique_ptr<Task>;

Kernel kernel_of(const std::string& name) {
  if (const auto kernel = kernel_named(name)) return *kernel;
  throw InputError("there is no kernel named '" + escaped(name) + "'");
}

std::optional<Format> format_of(const OptionalName& name) {
  return name ? format_named(*name) : std::nullopt;
}

auto warnings_to(Task& task) {
  return [&task](const std::string& text) {
    task.post("warning", [shown = printable(text)] { return py::str(shown); });
  };
}

template <class Value>
void post_result(Task& task, Value value) {
  task.post("result", [value = std::move(value)] { return py::cast(value); });
}

JobOptions options_of(const py::dict& given) {
  const auto path = [&](const char* key) {
    return given[key].cast<std::optional<Path>>().value_or("");
  };
  JobOptions options;
  options.threads = given["threads"].cast<unsigned>();
  options.memory = given["memory"].cast<std::size_t>();
  options.kernel = kernel_of(given["kernel"].cast<std::string>());
  options.seed = given["seed"].cast<std::uint64_t>();
  if (given["chain"].cast<std::string>() == "short") options.chain = ChainLength::shortest;
  if (given["method"].cast<std::string>() == "any") options.method = ProofMethod::any;
  options.factors = given["factors"].cast<std::vector<Integer>>();
  options.format = format_of(given["format"].cast<OptionalName>());
  options.work_dir = path("work_dir");
  options.cache_dir = path("cache_dir");
  options.output = path("output");
  return options;
}

NumberSource source_of(const py::dict& given) {
  NumberSource source{.expressions = given["expressions"].cast<std::vector<std::string>>(),
                      .inputs = given["inputs"].cast<std::vector<Path>>(),
                      .lists = given["lists"].cast<std::vector<Path>>(),
                      .values = given["values"].cast<std::vector<std::string>>()};
  source.reading.column = given["column"].cast<std::string>();
  source.reading.join = given["join"].cast<bool>();
  source.reading.notation.base = given["base"].cast<int>();
  for (const Dialect known : {Dialect::gp, Dialect::t5k, Dialect::pfgw, Dialect::factordb}) {
    if (given["dialect"].cast<OptionalName>() == dialect_name(known))
      source.reading.notation.dialect = known;
  }
  return source;
}

std::unique_ptr<NumberList> open_numbers(NumberSource source, Task& task) {
  source.reading.stop = task.stop();
  source.reading.on_warning = warnings_to(task);
  auto numbers = std::make_unique<NumberList>(source);
  if (numbers->has_passed_over_lines()) source.reading.on_warning(numbers->summary());
  return numbers;
}

// Its certificate goes as text, so that it can be pickled. One that is in a file stays there.
void post_proof(Task& task, const JobResult& result) {
  if (result.error) std::rethrow_exception(result.error);
  const Proof& proof = result.proof;
  const bool is_prime = proof.verdict == Verdict::prime;
  const bool is_in_file = !result.file.empty() && result.file != "-";
  const bool has_steps = is_prime && proof.certificate.steps.size() == proof.steps;
  task.post("result", [n = result.number.value, evidence = proof.evidence, steps = proof.steps,
                       resumed = proof.resumed_steps, faults = proof.faults_corrected,
                       parts = proof.parts, label = result.number.origin.label,
                       verdict = is_prime                              ? "prime"
                                 : proof.verdict == Verdict::composite ? "composite"
                                                                       : "not-prime",
                       text = has_steps ? OptionalName(write_certificate(
                                              proof.certificate, default_format(proof.certificate)))
                                        : std::nullopt,
                       file = is_in_file ? std::optional(absolute(result.file)) : std::nullopt] {
    return py::dict("verdict"_a = verdict, "n"_a = n, "evidence"_a = evidence, "steps"_a = steps,
                    "resumed_steps"_a = resumed, "faults_corrected"_a = faults, "file"_a = file,
                    "label"_a = label, "_text"_a = text, "_parts"_a = py::tuple(py::cast(parts)));
  });
}

void post_progress(Task& task, const Progress& progress) {
  task.post("progress", [progress] {
    return py::dict("fraction_done"_a = progress.fraction_done, "seconds"_a = progress.seconds,
                    "seconds_left"_a = progress.seconds_left, "chain_bits"_a = progress.chain_bits,
                    "chain_complete"_a = progress.chain_complete,
                    "curves_done"_a = progress.curves_done);
  });
}

Started start_proof(const py::dict& named, const py::dict& given, bool shows_progress) {
  return std::make_unique<Task>([=, source = source_of(named),
                                 options = options_of(given)](Task& task) mutable {
    options.stop = task.stop();
    options.on_warning = warnings_to(task);
    if (shows_progress) options.on_progress = std::bind_front(post_progress, std::ref(task));
    if (!options.output.empty()) prepare_outputs(options);
    const auto numbers = open_numbers(source, task);
    if (numbers->size() != 1) throw InputError("it has several numbers, which prove_many() takes");
    const Number number = numbers->compute(numbers->next().value(), options.threads, options.stop);
    if (!options.output.empty()) return post_proof(task, prove_and_keep(number, options));
    options.factors = factors_for(number, options);
    post_proof(task, {.number = number, .proof = prove(number.value, options)});
  });
}

Started start_batch(const py::dict& named, const py::dict& given) {
  return std::make_unique<Task>(
      [source = source_of(named), options = options_of(given)](Task& task) mutable {
        options.stop = task.stop();
        options.on_warning = warnings_to(task);
        if (options.output.empty()) options.output = "-";
        options.print = [](std::string_view, bool) {};  // the results have the certificates
        const auto numbers = open_numbers(source, task);
        prove_batch(*numbers, options, std::bind_front(post_proof, std::ref(task)));
      });
}

Certificate certificate_of(const std::string& text, const std::optional<Path>& file) {
  return file ? read_only_certificate(*file) : read_certificate(text);
}

// Into the file if there is one, and else as the result.
Started start_writing(const std::string& text, const std::optional<Path>& source,
                      const OptionalName& asked, const OptionalName& usual,
                      const std::optional<Path>& file) {
  return std::make_unique<Task>([=](Task& task) {
    const Certificate certificate = certificate_of(text, source);
    std::optional<Format> format = format_of(asked);
    if (!format && file) format = format_shown_by(*file);
    if (!format) format = format_of(usual).value_or(default_format(certificate));
    if (!file) return post_result(task, write_certificate(certificate, *format));
    check_outputs({*file});
    write_certificate_file(certificate, *format, *file, {.on_notice = warnings_to(task)});
  });
}

Started start_verifying(const std::string& text, const std::optional<Path>& file,
                        const std::optional<Integer>& expected, unsigned threads,
                        const std::string& kernel) {
  return std::make_unique<Task>([=](Task& task) {
    const Verification found =
        verify(certificate_of(text, file), {threads, kernel_of(kernel), expected, task.stop()});
    task.post("result", [found] {
      const auto in = [&](std::string_view (*words)(Condition)) {
        return found.condition ? OptionalName(words(*found.condition)) : std::nullopt;
      };
      return py::dict("valid"_a = found.validity == Validity::valid, "n"_a = found.n,
                      "step"_a = found.step, "condition"_a = in(condition_name),
                      "reason"_a = in(describe), "unproved"_a = found.unproved);
    });
  });
}

Started start_computing(const py::dict& named) {
  return std::make_unique<Task>([source = source_of(named)](Task& task) {
    const auto numbers = open_numbers(source, task);
    while (auto origin = numbers->next())
      post_result(task, numbers->compute(*origin, 0, task.stop()).value);
  });
}

Started start_test(const Integer& n, const std::string& kernel) {
  return std::make_unique<Task>(
      [=](Task& task) { post_result(task, is_probable_prime(n, kernel_of(kernel), task.stop())); });
}

Started start_estimate(std::size_t bits, const py::dict& given) {
  return std::make_unique<Task>([=, options = options_of(given)](Task& task) mutable {
    options.stop = task.stop();
    options.on_warning = warnings_to(task);
    task.post("result", [found = estimate(bits, options)] {
      return py::dict("seconds"_a = found.seconds, "cpu_seconds"_a = found.cpu_seconds,
                      "steps"_a = found.steps, "peak_memory_bytes"_a = found.peak_memory_bytes,
                      "certificate_bytes"_a = found.certificate_bytes,
                      "least_seconds"_a = found.least_seconds,
                      "most_seconds"_a = found.most_seconds,
                      "extrapolated"_a = found.is_extrapolated, "simulated"_a = found.is_simulated);
    });
  });
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  module.attr("version") = TBB_ECPP_VERSION;
  py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
  py::register_exception<ResourceError>(module, "ResourceError", PyExc_RuntimeError);
  py::class_<Task>(module, "Task")
      .def("fileno", &Task::descriptor)
      .def("next_event", &Task::next_event)
      .def("finish", &Task::finish);
  module.def("start_proof", start_proof)
      .def("start_batch", start_batch)
      .def("start_writing", start_writing)
      .def("start_verifying", start_verifying)
      .def("start_computing", start_computing)
      .def("start_test", start_test)
      .def("start_estimate", start_estimate)
      .def("remove_checkpoint", remove_checkpoint)
      .def("test", [](const Integer& n, const std::string& kernel) {
        return is_probable_prime(n, kernel_of(kernel));
      });
}

}  // namespace tbb_ecpp::python
