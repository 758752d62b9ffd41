#include "search/frontier.hpp"

#include <algorithm>

#include "check/terminal.hpp"

namespace tbb_ecpp {

Frontier::Frontier(Integer n, std::vector<Link> links, LevelMaker make_level)
    : n_(std::move(n)), make_level_(std::move(make_level)), settled_(std::move(links)) {
  restart_from_settled();
}

void Frontier::restart_from_settled() {
  const Integer last = settled_.empty() ? n_ : settled_.back().child();
  anchor_ = is_terminal(last) ? nullptr : make_level_(last);
  children_.clear();
  best_ = nullptr;
}

// A child is ahead of its parent by its link's gain and by what it expects itself, less the price
// of a step; both include its bonus. Stepping back wastes a little, so it gets the benefit of the
// doubt.
void Frontier::reconsider() {
  best_ = nullptr;
  if (!anchor_) return;
  const SearchPlan& plan = anchor_->plan();
  double best_lead = anchor_->best_expected_gain();
  for (const Child& child : children_) {
    const double lead = child.link.net_gain - child.level->bonus() +
                        child.level->best_expected_gain() - plan.step_price + plan.gain_unit / 4;
    if (lead > best_lead) {
      best_ = &child;
      best_lead = lead;
    }
  }
}

bool Frontier::holds(const Level& level) const {
  return anchor_.get() == &level ||
         std::any_of(children_.begin(), children_.end(),
                     [&](const Child& child) { return child.level.get() == &level; });
}

std::vector<std::shared_ptr<Level>> Frontier::levels() const {
  std::vector<std::shared_ptr<Level>> levels{anchor_};
  for (const Child& child : children_) levels.push_back(child.level);
  return levels;
}

void Frontier::add(const Level& level, Link link, std::shared_ptr<Level> next) {
  if (!holds(level) || (!rejected_.empty() && rejected_.contains(link.child()))) return;
  for (Child& child : children_) {
    if (child.level.get() != &level) continue;
    settled_.push_back(std::move(child.link));
    anchor_ = child.level;
    children_.clear();
    break;
  }
  if (next) {
    children_.push_back({std::move(link), std::move(next)});
    return reconsider();
  }
  settled_.push_back(std::move(link));
  restart_from_settled();
}

void Frontier::reject(const Integer& number) {
  rejected_.insert(number);
  std::erase_if(children_, [&](const Child& child) { return child.level->n() == number; });
  const auto link = std::find_if(settled_.begin(), settled_.end(),
                                 [&](const Link& step) { return step.child() == number; });
  if (link == settled_.end()) return reconsider();
  settled_.erase(link, settled_.end());
  restart_from_settled();
}

}  // namespace tbb_ecpp
