// The chain so far, and the numbers at its end that work may still go to: the anchor, which the
// settled links lead to, and the children found for it. Work goes where the rest of the proof is
// expected to cost least, so a barren child gives way to a sibling or to its parent.
#pragma once

#include <functional>
#include <memory>
#include <set>
#include <vector>

#include "search/level.hpp"

namespace tbb_ecpp {

class Frontier {
 public:
  using LevelMaker = std::function<std::shared_ptr<Level>(const Integer&)>;

  // `links` is a chain from n to start with, perhaps empty.
  Frontier(Integer n, std::vector<Link> links, LevelMaker make_level);

  // The links that only a failure can take back.
  [[nodiscard]] const std::vector<Link>& settled() const { return settled_; }
  // The link from the anchor to the level being worked on, unless that is the anchor.
  [[nodiscard]] const Link* tentative() const { return best_ != nullptr ? &best_->link : nullptr; }
  // Whether the settled links end below 2^64.
  [[nodiscard]] bool complete() const { return !anchor_; }
  [[nodiscard]] const std::shared_ptr<Level>& anchor() const { return anchor_; }
  // The level to work on; null if the chain is complete.
  [[nodiscard]] const std::shared_ptr<Level>& best() const {
    return best_ != nullptr ? best_->level : anchor_;
  }
  [[nodiscard]] bool has_children() const { return !children_.empty(); }
  [[nodiscard]] bool holds(const Level& level) const;
  [[nodiscard]] std::vector<std::shared_ptr<Level>> levels() const;  // all that it holds

  // Whether the anchor may still find a better child than the one being worked on.
  [[nodiscard]] bool awaits_sibling() const {
    return tentative() != nullptr && anchor_->tests_out() > 0;
  }

  // Chooses again, since what the levels expect has changed.
  void reconsider();
  // Takes a link that a level has found, with the level of its child unless that ends the chain.
  // A link from a child settles that child's own link.
  void add(const Level& level, Link link, std::shared_ptr<Level> next);
  // Gives up every link that leads to or past `number`, and never takes one to it again.
  // `number` is not n.
  void reject(const Integer& number);

 private:
  struct Child {
    Link link;
    std::shared_ptr<Level> level;
  };

  void restart_from_settled();

  Integer n_;
  LevelMaker make_level_;
  std::vector<Link> settled_;
  std::shared_ptr<Level> anchor_;
  std::vector<Child> children_;
  const Child* best_ = nullptr;  // or the anchor
  std::set<Integer> rejected_;
};

}  // namespace tbb_ecpp
