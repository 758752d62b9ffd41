// The chain so far, and the numbers at its end that work may still go to: the anchor, which the
// settled links lead to, and the children found for it. Work goes where the rest of the proof is
// expected to cost least, so a barren child gives way to a sibling or to its parent.
#pragma once

#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "search/level.hpp"

namespace tbb_ecpp {

class Frontier {
 public:
  // `links` is a chain from n to start with, perhaps empty. The references outlive the frontier.
  Frontier(Integer n, std::vector<Link> links, const SearchMeans& means,
           const ClassNumberTable& class_numbers);

  // The links that only a failure can take back.
  [[nodiscard]] const std::vector<Link>& settled() const { return settled_; }
  // The link from the anchor to the level being worked on, unless that is the anchor.
  [[nodiscard]] const Link* tentative() const;
  // Whether the settled links end below 2^64.
  [[nodiscard]] bool complete() const { return !anchor_; }
  // The level to work on. The chain is not complete.
  [[nodiscard]] const std::shared_ptr<Level>& best() const;
  [[nodiscard]] bool holds(const Level& level) const;

  // Whether the anchor may still find a better child than the one being worked on.
  [[nodiscard]] bool awaits_sibling() const {
    return tentative() != nullptr && anchor_->is_testing();
  }

  // Takes a link that a level has found. One from a child settles that child's own link.
  void add(const Level& level, Link link);
  // Gives up every link that leads to or past `number`, and never takes one to it again.
  // `number` is not n.
  void reject(const Integer& number);

 private:
  struct Child {
    Link link;
    std::shared_ptr<Level> level;
    double promise;  // which both the link's gain and the level's outlook include
  };

  [[nodiscard]] const Child* best_child() const;
  void restart_from_settled();

  Integer n_;
  const SearchMeans& means_;
  const ClassNumberTable& class_numbers_;
  std::vector<Link> settled_;
  std::shared_ptr<Level> anchor_;
  std::vector<Child> children_;
  std::set<Integer> rejected_;
};

}  // namespace tbb_ecpp
