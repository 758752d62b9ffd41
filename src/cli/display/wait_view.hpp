// Work whose end cannot be foreseen, for the presenter: only the time elapsed is shown.
#pragma once

#include <string>
#include <utility>

#include "cli/display/presenter.hpp"
#include "cli/output/units.hpp"

namespace tbb_ecpp::cli {

class WaitView : public View {
 public:
  explicit WaitView(std::string headline) : headline_(std::move(headline)) {}

  [[nodiscard]] std::string headline() const override { return headline_; }
  [[nodiscard]] std::string status() override { return headline_ + ", " + elapsed(); }
  [[nodiscard]] JsonObject event() override {
    return JsonObject().add("seconds", stopwatch_.seconds());
  }
  [[nodiscard]] Frame frame(const Screen& /*screen*/, bool /*keys_work*/) override {
    Frame frame;
    frame.add(Priority::essential,
              Line().add(headline_, Style::bold).add("  " + elapsed(), Style::faint));
    return frame;
  }
  void press(char /*key*/) override {}

 private:
  [[nodiscard]] std::string elapsed() const { return stopwatch(stopwatch_.seconds()) + " elapsed"; }

  std::string headline_;
  Stopwatch stopwatch_;
};

}  // namespace tbb_ecpp::cli
