#include "system/trace.hpp"

#include <pthread.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

namespace tbb_ecpp {
namespace {

using Json = nlohmann::ordered_json;

// No clock here can see it: about what a cache line takes to pass from one core to another.
constexpr double counter_seconds = 0.1e-6;

thread_local Trace* thread_trace = nullptr;
thread_local Strand* thread_strand = nullptr;
thread_local double seconds_under_locks = 0;

Footprint& thread_footprint() {
  thread_local Footprint footprint;
  return footprint;
}

double microseconds(double seconds) {
  return std::round(1e7 * std::max(seconds, 0.0)) / 10;
}

Json json_of(const Footprint::Section& section) {
  const auto& [kind, number] = section.lock;
  return Json::array(
      {std::string(kind) + " " + std::to_string(number), microseconds(section.seconds)});
}

}  // namespace

// The array form, which viewers also read when the process died before the closing bracket.
Trace::Trace(const std::filesystem::path& path, unsigned threads) {
  file_.open(path, std::ios::app);
  const Json details{{"name", "tbb-ecpp"}, {"threads", threads}};
  file_ << '[' << Json{{"name", "process_name"}, {"ph", "M"}, {"pid", 1}, {"args", details}};
}

bool Trace::close() {
  file_ << "\n]\n";
  file_.close();
  return !file_.fail();
}

Trace::Scope::Scope(Trace* trace) : outer_(std::exchange(thread_trace, trace)) {}

Trace::Scope::~Scope() {
  if (outer_ == nullptr) take_footprint();  // it must not reach another trace
  thread_trace = outer_;
}

void Trace::add_to(TraceId& join) {
  if (thread_trace == nullptr) return;
  join = thread_footprint().joins.emplace_back(++thread_trace->last_id_, join).first;
}

void Trace::wait_for(TraceId join) {
  if (thread_trace != nullptr && join != 0) thread_footprint().after.push_back(join);
}

void Trace::touch(std::string_view counter) {
  if (thread_trace != nullptr) thread_footprint().sections.push_back({{counter}, counter_seconds});
}

Footprint Trace::take_footprint() {
  if (thread_trace == nullptr) return {};
  // Room is made now, or making it would count as time under a lock.
  Footprint next;
  next.after.reserve(8);
  next.joins.reserve(2);
  return std::exchange(thread_footprint(), std::move(next));
}

// It is held for a microsecond or two, far less than it takes to wake a thread that slept on it. So
// it spins for a while first.
TracedMutex::TracedMutex(LockName name) : name_(name) {
#ifdef PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
  *mutex_.native_handle() = PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP;
#endif
}

void TracedMutex::lock() {
  mutex_.lock();
  if (thread_trace != nullptr) start_ = thread_cpu_seconds() - seconds_under_locks;
}

void TracedMutex::unlock() {
  if (thread_trace == nullptr) return mutex_.unlock();
  const Footprint::Section section{name_, thread_cpu_seconds() - seconds_under_locks - start_};
  mutex_.unlock();
  seconds_under_locks += section.seconds;
  thread_footprint().sections.push_back(section);
}

Strand::Strand(std::string_view name, int priority, Footprint admission)
    : outer_(std::exchange(thread_strand, this)),
      name_(name),
      priority_(priority),
      admission_(std::move(admission)) {}

Strand::Strand(const Strand& owner, TraceId loop)
    : Strand(owner.name_, owner.priority_, {.after = {loop}}) {
  item_of_ = loop;
}

Strand::~Strand() {
  thread_strand = outer_;
}

Strand* Strand::current() {
  return thread_trace != nullptr ? thread_strand : nullptr;
}

void Strand::resume(TraceId loop, std::vector<TraceId> items) {
  std::erase(items, 0);  // those that never started
  admission_ = {.after = std::move(items)};
  item_of_ = 0;
  resumes_ = loop;
  watch_ = {};
}

TraceId Strand::end(bool cancelled) {
  double cpu_seconds = watch_.cpu_seconds();
  const double seconds = watch_.seconds();
  Trace& trace = *thread_trace;
  const Footprint footprint = Trace::take_footprint();
  const std::chrono::duration<double> start = watch_.start() - trace.origin_.start();
  const auto event = [&](std::string_view name, double duration, Json details) {
    const Json whole{{"name", name},
                     {"ph", "X"},
                     {"pid", 1},
                     {"tid", tbb::this_task_arena::current_thread_index()},
                     {"ts", microseconds(start.count())},
                     {"dur", microseconds(duration)},
                     {"args", std::move(details)}};
    return ",\n" + whole.dump();
  };
  Json admission = Json::array();
  Json serial = Json::array();
  for (const auto& section : admission_.sections) admission.push_back(json_of(section));
  for (const auto& section : footprint.sections) {
    serial.push_back(json_of(section));
    cpu_seconds -= section.seconds;
  }
  const TraceId id = ++trace.last_id_;
  Json details{{"id", id},
               {"cpu_us", microseconds(cpu_seconds)},
               {"cancelled", cancelled},
               {"priority", priority_},
               {"admission", std::move(admission)},
               {"serial", std::move(serial)},
               {"after", admission_.after}};
  if (item_of_ != 0) details["item_of"] = item_of_;
  if (resumes_ != 0) details["resumes"] = resumes_;
  std::string text = event(name_, seconds, std::move(details));
  for (const auto& [join, earlier] : footprint.joins) {
    const Json after = Json::array({id, earlier != 0 ? earlier : id});
    text += event("join", 0, {{"id", join}, {"cpu_us", 0}, {"cancelled", false}, {"after", after}});
  }
  const std::scoped_lock lock(trace.mutex_);
  trace.file_ << text;
  return id;
}

}  // namespace tbb_ecpp
