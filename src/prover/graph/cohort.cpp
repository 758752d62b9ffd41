#include "prover/graph/cohort.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "lanes/integer.hpp"
#include "prover/proof_run.hpp"

namespace tbb_ecpp {
namespace {

// In the order in which partial tasks go. The pass over the primes is last, since it costs as much
// for a few orders as for all.
constexpr std::array shared_offers{offers::tests, offers::square_roots, offers::orders};

}  // namespace

class Cohort::Change {
 public:
  explicit Change(Cohort& cohort) : cohort_(cohort) { cohort.mutex_.lock(); }
  Change(const Change&) = delete;
  Change& operator=(const Change&) = delete;

  ~Change() {
    std::array<ProofRun*, most_proofs_in_cohort> finished{};
    std::size_t count = 0;
    std::erase_if(cohort_.members_, [&](const Member& member) {
      if (member.proof->is_halted()) member.chain->halt();
      if (member.tasks > 0 || member.chain->best()) return false;
      if (!cohort_.packer_.is_idle(member.chain->steps())) return false;
      finished.at(count++) = member.proof;
      return true;
    });
    cohort_.publish();
    cohort_.mutex_.unlock();
    for (std::size_t i = 0; i < count; ++i) cohort_.release_(*finished.at(i));
  }

 private:
  Cohort& cohort_;
};

Cohort::Cohort(std::size_t number, std::stop_token halted, std::function<void(ProofRun&)> release)
    : halted_(std::move(halted)),
      release_(std::move(release)),
      packer_(number),
      mutex_({"search", number}) {
  members_.reserve(most_proofs_in_cohort);
}

void Cohort::start(std::shared_ptr<const CohortPlan> plan, unsigned threads,
                   std::span<ProofRun* const> proofs) {
  const auto has_chain = [&](ProofRun& proof) {
    for_proof(proof, [&] { proof.make_chain(plan, *this); });
    return proof.cohort() != nullptr;
  };
  std::array<Member, most_proofs_in_cohort> members{};
  std::size_t count = 0;
  for (ProofRun* proof : proofs)
    has_chain(*proof) ? void(members.at(count++) = {proof, &proof->chain()}) : release_(*proof);
  const Change change(*this);
  plan_ = std::move(plan);
  packer_.start(plan_->resources(), threads, halted_);
  largest_.reset();
  members_.assign(members.begin(), members.begin() + count);
  for (const Member& member : members_) {
    const auto error = error_of([&] { member.chain->start(member.proof->take_saved_steps()); });
    if (error) member.proof->note_cause(error);
  }
}

void Cohort::review() {
  const Change change(*this);
}

Cohort::Member& Cohort::member_of(const ProofRun* proof) {
  return *std::ranges::find(members_, proof, &Member::proof);
}

bool Cohort::fills_task(unsigned offer) const {
  std::optional<std::size_t> capacity;
  std::size_t supply = 0;
  for (const Member& member : members_) {
    if ((member.chain->offers() & offer) == 0) continue;
    if (!capacity) capacity = member.chain->best()->capacity(offer);
    supply += member.chain->best()->supply(offer);
    if (supply >= *capacity) return true;
  }
  return false;
}

// Rounds wait for the class numbers, and smooth parts for the primes.
void Cohort::publish() {
  const auto model_of = [](const Member& member) {
    return member.chain->best() ? &member.chain->best()->model() : nullptr;
  };
  const auto bits_of = [](const Member& member) {
    return member.chain->best() ? member.chain->best()->bits() : 0;
  };
  if (!std::ranges::is_sorted(members_, std::greater(), bits_of))
    std::ranges::sort(members_, std::greater(), bits_of);
  const StepModel* const largest = members_.empty() ? nullptr : model_of(members_.front());
  if (std::exchange(largest_, largest) != largest) packer_.follow_search(largest);
  if (members_.empty()) plan_.reset();

  unsigned all = 0;
  if (largest != nullptr) {
    for (const Member& member : members_) all |= member.chain->offers();
    const Tables& tables = plan_->tables();
    if (!tables.is_ready(Stage::class_numbers)) all &= ~(offers::round | offers::early_round);
    if (!tables.is_ready(Stage::prime_products)) all &= ~offers::orders;
    if (tables.has_task(Stage::class_numbers)) all |= offers::class_numbers;
    if (tables.has_task(Stage::prime_products)) all |= offers::prime_products;
  }
  if (all != 0 && plan_->limits().sharers > 1) {
    unsigned first_partial = 0;
    for (const unsigned offer : shared_offers) {
      if ((all & offer) == 0 || fills_task(offer)) continue;
      all ^= offer | offers::partial(offer);
      if (first_partial == 0) first_partial = offer;
    }
    const bool has_full_task = (all & (offers::early_tests - 1)) != 0;
    if (!has_full_task && tasks_ == 0) all |= first_partial;
  }
  if (offers_ != all) offers_ = all;
}

// Levels join the task from the largest down, as far as there is room. Tests divide the lanes
// evenly, since a level's second test is wasted if its first finds a prime.
void Cohort::add_parts(SearchTask& task, unsigned offer) {
  const auto has_offer = [&](const Member& member) { return member.chain->offers() & offer; };
  const bool shares =
      plan_->limits().sharers > 1 &&
      (std::ranges::count(shared_offers, offer) > 0 || offer == offers::early_tests);
  std::size_t takers = shares ? std::ranges::count_if(members_, has_offer) : 1;
  std::size_t room = 0;
  for (const Member& member : members_) {
    if (!has_offer(member)) continue;
    const std::shared_ptr<LevelQueues>& level = member.chain->best();
    const bool is_first = task.parts.empty();
    if (is_first) room = level->capacity(offer);
    const std::size_t count = offer == offers::orders         ? level->supply(offer)
                              : offer == offers::square_roots ? room
                                                              : (room + takers - 1) / takers;
    --takers;
    // Orders that were left behind would need another pass, and a generator needs a root beside it.
    const bool lone_generator =
        offer == offers::square_roots && room == 1 && level->lacks_generator();
    if (!is_first && (count > room || lone_generator)) continue;
    SearchPart& part = task.parts.emplace_back();
    part.level = level;
    const std::size_t items = level->take(offer, part.work, task, count);
    task.shares.push_back({member.proof, items});
    room -= std::min(items, room);
    if (!shares || room == 0) break;
  }
}

std::shared_ptr<SearchTask> Cohort::take(unsigned offer) {
  auto task = std::make_shared<SearchTask>();
  task->parts.reserve(1);  // before the lock
  task->shares.reserve(1);
  const std::scoped_lock lock(mutex_);
  if (!has(offer)) return nullptr;
  if (offer >= offers::partial(1)) offer /= offers::partial(1);
  add_parts(*task, offer);
  if (task->parts.empty()) throw std::logic_error("a cohort offers what it does not have");
  task->cohort = this;
  if (task->parts.size() > 1) task->stop = halted_;
  // Other threads have whole tasks to do, which is better than helping its loops.
  if (plan_->limits().sharers > 1) task->priority = Priority::background;
  if (offer == offers::orders) {
    task->bytes = task->parts.front().level->smoothing_cost_of(task->items()).bytes;
    task->helper_bytes = task->bytes / 2;
  }
  for (const ProofTask::Share& share : task->shares) ++member_of(share.proof).tasks;
  tasks_ += task->shares.size();
  publish();
  return task;
}

std::shared_ptr<Packer::BatchTask> Cohort::take(Packer::Kind kind) {
  std::shared_ptr<Packer::BatchTask> task = packer_.take(kind);
  if (task) task->cohort = this;
  return task;
}

// The first proof stands for all who need the tables.
std::shared_ptr<TableTask> Cohort::take_table(unsigned offer) {
  auto task = std::make_shared<TableTask>();
  const std::scoped_lock lock(mutex_);
  if (!has(offer)) return nullptr;
  task->shares.reserve(1);
  const Stage table = offer == offers::class_numbers ? Stage::class_numbers : Stage::prime_products;
  const std::optional<std::size_t> items = plan_->tables().take(table, *task);
  if (items) {
    Member& member = members_.front();
    task->cohort = this;
    task->shares.push_back({member.proof, *items});
    task->stop = member.proof->halted();
    ++member.tasks;
    ++tasks_;
  }
  publish();
  return items ? task : nullptr;
}

void Cohort::put(TableTask& task) {
  const Change change(*this);
  --member_of(task.shares.front().proof).tasks;
  --tasks_;
}

void Cohort::put(SearchTask& task) {
  for (std::size_t i = 0; i < task.parts.size(); ++i) {
    const auto* roots = std::get_if<SquareRootWork>(&task.parts[i].work);
    if (roots == nullptr) break;
    ProofRun& proof = *task.shares[i].proof;
    for_proof(proof, [&] {
      if (roots->corrected) proof.messages().corrected("a square root failed only once");
      if (!roots->evidence) return;
      confirm_symbols(*roots);
      reject(proof, task.parts[i].level->n(), roots->evidence);
    });
  }
  {
    const Change change(*this);
    for (std::size_t i = 0; i < task.parts.size(); ++i) {
      SearchPart& part = task.parts[i];
      Member& member = member_of(task.shares[i].proof);
      const std::exception_ptr error = error_of([&] {
        LevelQueues::News news = part.level->put(part.work, task);
        part.links = std::move(news.links);
        if (news.any && part.links.empty()) member.chain->add_children(*part.level, {});
      });
      if (error) member.proof->note_cause(error);
      if (!part.links.empty()) continue;
      --member.tasks;
      --tasks_;
    }
  }
  for (std::size_t i = 0; i < task.parts.size(); ++i) {
    auto& [level, work, links] = task.parts[i];
    if (!links.empty()) add_links(*task.shares[i].proof, *level, std::move(links));
  }
}

// The links are checked, and their children's levels made, before the lock is taken. The levels
// that the chain gives up are freed after it.
void Cohort::add_links(ProofRun& proof, const Level& level, std::vector<Link> links) {
  std::vector<Chain::Child> children;
  for_proof(proof, [&] { children = proof.chain().children_of(std::move(links)); });
  std::vector<std::shared_ptr<Level>> levels;
  const Change change(*this);
  try {
    levels = proof.chain().levels();
    proof.chain().add_children(level, children);
  } catch (...) {
    proof.note_cause(std::current_exception());
  }
  --member_of(&proof).tasks;
  --tasks_;
}

void Cohort::put(Packer::BatchTask& task) {
  for (CurveStep* step : task.steps) {
    ProofRun& proof = *step->proof;
    for_proof(proof, [&] {
      step->save(task.done || task.stop.stop_requested());
      if (!step->is_given_up) return;
      const Link& link = step->construction.link();
      // A shard leaves that to the run that collects the shards.
      if (!proof.options().shard)
        return reject(proof, step->evidence ? link.n : link.child(), step->evidence);
      proof.messages().warn(fmt::format(
          "the step of {} bits cannot be built; this shard leaves it out", bit_length(link.n)));
    });
  }
  if (packer_.put(task)) review();
}

// Gives up a number and all that follows it. With evidence against n itself, the proof is over.
void Cohort::reject(ProofRun& proof, const Integer& number,
                    const std::optional<std::string>& evidence) {
  if (number == proof.n()) return proof.refute(evidence.value());
  {
    const Change change(*this);
    if (proof.chain().has_settled_links()) require_sound_machine(plan_->limits().arithmetic);
    if (!proof.chain().reject(number)) return;
  }
  proof.messages().warn(fmt::format(
      "the chain is cut off at its number of {} bits, and the search goes on from above it: {}",
      bit_length(number),
      evidence ? "it is composite, since " + *evidence
               : "the curve that leads to it cannot be built, even in exact arithmetic"));
}

Chain::Position Cohort::position(const Chain& chain) const {
  const std::scoped_lock lock(mutex_);
  return chain.position();
}

}  // namespace tbb_ecpp
