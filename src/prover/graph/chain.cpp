#include "prover/graph/chain.hpp"

#include <algorithm>
#include <limits>

#include "check/terminal.hpp"
#include "lanes/integer.hpp"
#include "prover/proof_run.hpp"

namespace tbb_ecpp {
namespace {

std::vector<Link> links_of(const std::vector<SavedStep>& saved) {
  std::vector<Link> links;
  for (const SavedStep& step : saved) links.push_back(step.link);
  return links;
}

}  // namespace

Chain::Chain(ProofRun& proof, const std::vector<SavedStep>& saved, const CohortPlan& plan,
             Packer& packer)
    : proof_(proof),
      plan_(plan),
      packer_(packer),
      steps_(proof),
      frontier_(proof.n(), links_of(saved),
                [this](const Integer& number) { return level_of(number, 0); }),
      settled_(saved.size()),
      resumed_steps_(saved.size()) {
  for (const Integer& number : proof.checkpoint().rejected()) frontier_.reject(number);
  confirm_anchor();
  first_position_ = position();
  first_position_.curves_done.clear();
  for (std::size_t place = 0; place < saved.size(); ++place)
    first_position_.curves_done.push_back(!is_own(place, saved[place]));
}

// Shards take turns, since the cost of a step falls along the chain.
bool Chain::is_own(std::size_t place, const SavedStep& saved) const {
  const std::optional<Shard>& shard = proof_.options().shard;
  return !shard || (place % shard->count + 1 == shard->index && !saved.step);
}

void Chain::start(std::vector<SavedStep> saved) {
  for (std::size_t place = 0; place < saved.size(); ++place) {
    SavedStep& step = saved[place];
    saved_traces_.push_back(step.link.trace);
    if (!is_own(place, step)) continue;
    share_.push_back(place);
    packer_.add(steps_, std::move(step));
  }
  activate_best_level();
}

// Where the frontier starts afresh, it computes the anchor's number itself.
void Chain::confirm_anchor() const {
  if (frontier_.complete() || frontier_.settled().empty()) return;
  if (frontier_.anchor()->n() != frontier_.settled().back().child()) {
    throw std::logic_error("the search started from a wrong number");
  }
}

std::shared_ptr<Level> Chain::level_of(const Integer& number, const Integer& generator) const {
  if (is_terminal(number)) return nullptr;
  return std::make_shared<LevelQueues>(number, plan_, plan_.model(bit_length(number)), generator);
}

std::vector<Chain::Child> Chain::children_of(std::vector<Link> links) const {
  std::vector<Child> children;
  for (Link& link : links) {
    const std::optional<Integer> child = checked_child(link, proof_.messages());
    if (!child) continue;
    std::shared_ptr<Level> level = level_of(*child, link.child_sylow_generator);
    children.push_back({std::move(link), std::move(level)});
  }
  return children;
}

void Chain::add_children(const Level& level, std::span<Child> children) {
  if (children.empty() && !frontier_.has_children()) return;
  for (Child& child : children) frontier_.add(level, std::move(child.link), child.level);
  frontier_.reconsider();
  activate_best_level();
  save_and_dispatch();
}

// The search goes on from the first prime at once, but tests of better cofactors run to their end,
// and the next level tests nothing before that.
void Chain::activate_best_level() {
  const auto best = halted_ ? nullptr : std::static_pointer_cast<LevelQueues>(frontier_.best());
  const Link* link = halted_ ? nullptr : frontier_.tentative();
  std::erase_if(active_, [&](const std::shared_ptr<LevelQueues>& level) {
    if (level == best) return false;
    const bool is_parent = link != nullptr && level == frontier_.anchor();
    level->suspend(is_parent ? link->net_gain : std::numeric_limits<double>::infinity());
    return !is_parent || level->tests_out() == 0;
  });
  const bool moved = std::exchange(best_, best) != best;
  if (best && std::ranges::count(active_, best) == 0) active_.push_back(best);
  const bool hold = frontier_.awaits_sibling();
  if (best && (std::exchange(holds_tests_, hold) != hold || moved)) best->resume(hold);
}

// Saves the links that are new, the tentative one too, and gives the settled ones to phase 2.
void Chain::save_and_dispatch() {
  const auto save = [this](std::size_t depth, const Link& link) {
    if (depth < saved_traces_.size() && saved_traces_[depth] == link.trace) return;
    proof_.checkpoint().save(link);
    saved_traces_.resize(depth);
    saved_traces_.push_back(link.trace);
  };
  const std::vector<Link>& settled = frontier_.settled();
  for (; settled_ < settled.size(); ++settled_) {
    save(settled_, settled[settled_]);
    packer_.add(steps_, {settled[settled_], {}, std::nullopt});
  }
  if (const Link* link = frontier_.tentative()) save(settled.size(), *link);
}

bool Chain::reject(const Integer& number) {
  const bool is_news = proof_.checkpoint().save_rejection(number);
  frontier_.reject(number);
  confirm_anchor();
  settled_ = std::min(settled_, frontier_.settled().size());
  resumed_steps_ = std::min(resumed_steps_, settled_);
  packer_.truncate(steps_, settled_);
  activate_best_level();
  save_and_dispatch();
  return is_news;
}

void Chain::halt() {
  if (std::exchange(halted_, true)) return;
  activate_best_level();
  packer_.halt(steps_);
}

Proof Chain::conclusion() const {
  Proof proof;
  if (!frontier_.complete()) throw std::logic_error("the search ran out of work");
  if (const std::optional<Shard>& shard = proof_.options().shard) {
    proof.verdict = Verdict::shard_built;
    const std::size_t left_out = share_.size() - steps_.checked().size();
    proof.steps = (settled_ + shard->count - shard->index) / shard->count - left_out;
  } else if (proof_.options().phase == Phase::search) {
    proof.verdict = Verdict::chain_found;
    proof.steps = settled_;
  } else if (std::optional<Proof> checked = proof_from(proof_.n(), steps_.checked())) {
    proof = std::move(*checked);
  } else {
    throw std::logic_error("the checked steps were no whole chain");
  }
  proof.resumed_steps = resumed_steps_;
  return proof;
}

GivenWork Chain::work() const {
  GivenWork work;
  const auto add = [&](const Link& link) {
    work.links.push_back({link.n, link.trace, link.smooth_part});
  };
  std::ranges::for_each(frontier_.settled(), add);
  if (const Link* link = frontier_.tentative()) add(*link);
  for (const CheckedStep& checked : steps_.checked()) work.steps.push_back(checked.step());
  return work;
}

Chain::Position Chain::position() const {
  Position position{
      {}, packer_.steps_done(steps_), frontier_.complete(), plan_.tables().fraction_done()};
  if (proof_.options().shard) {
    const std::vector<bool> own = std::exchange(position.curves_done, std::vector(settled_, true));
    for (std::size_t i = 0; i < own.size(); ++i) position.curves_done[share_[i]] = own[i];
  }
  const std::vector<Link>& settled = frontier_.settled();
  for (const Link& link : settled) position.chain_bits.push_back(bit_length(link.n));
  if (const Link* link = frontier_.tentative()) position.chain_bits.push_back(bit_length(link->n));
  position.chain_bits.push_back(
      bit_length(frontier_.complete() ? settled.back().child() : frontier_.best()->n()));
  return position;
}

}  // namespace tbb_ecpp
