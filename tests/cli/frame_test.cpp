#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "cli/display/proof_frame.hpp"
#include "cli/display/widgets.hpp"

namespace tbb_ecpp::cli {
namespace {

ProofScene scene_midway(std::string_view decimal) {
  ProofScene scene;
  scene.decimal = decimal;
  scene.cores_in_use = 127.5;
  scene.resident_bytes = 900 << 20;
  Progress& progress = scene.progress;
  for (std::size_t bits = 3322; bits > 1990; bits -= 37) progress.chain_bits.push_back(bits);
  progress.curves_done = 24;
  progress.fraction_done = 0.425;
  progress.seconds = 75;
  progress.seconds_left = 4000;
  progress.threads = 128;
  progress.memory_budget = std::size_t{512} << 30;
  progress.seconds_since_checkpoint = 3;
  progress.stages.fill({2, 1'234'567, 7, 8});
  scene.rates.fill(12'345);
  return scene;
}

std::size_t columns_of(const std::string& line) {
  return Line().add(line).width();
}

std::string joined(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  return text;
}

TEST(ProofFrame, ShowsEverythingOn80By24) {
  const std::string decimal(1000, '7');
  const Screen screen{.unicode = true};
  const std::string text = joined(proof_frame(scene_midway(decimal), screen, true).render(screen));
  for (const char* const part :
       {"777...777", "1,000 digits", "42%", "1:15 elapsed", "1:06:40 left", "digits left  611",
        "steps found  35", "24 of 35", "127.5 of 128 threads", "900 MiB of 512 GiB", "3 s ago",
        "probable primes  1,234,567     12.3k    87%", "factoring", "points", "█",
        "q save and quit"}) {
    EXPECT_NE(text.find(part), std::string::npos) << part << " is missing from\n" << text;
  }
}

TEST(ProofFrame, FitsEveryScreenAndKeepsTheBar) {
  const std::string decimal(1000, '7');
  const ProofScene scene = scene_midway(decimal);
  for (std::size_t columns = 1; columns < 130; ++columns) {
    for (const std::size_t rows : {1, 3, 10, 24, 60}) {
      const Screen screen{columns, rows, columns % 2 == 0, false};
      const auto lines = proof_frame(scene, screen, true).render(screen);
      EXPECT_LT(lines.size(), std::max<std::size_t>(rows, 2));
      for (const std::string& line : lines) EXPECT_LT(columns_of(line), columns) << line;
      if (columns >= 10 && rows >= 3) {
        EXPECT_NE(lines.at(1).find("42%"), std::string::npos) << lines.at(1);
      }
    }
  }
}

TEST(ProofFrame, IsPlainAsciiWithoutColourAndUnicode) {
  const std::string decimal(1000, '7');
  const auto is_plain = [&](const Screen& screen) {
    const std::string text =
        joined(proof_frame(scene_midway(decimal), screen, true).render(screen));
    return std::ranges::all_of(text, [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); });
  };
  EXPECT_TRUE(is_plain({}));
  EXPECT_FALSE(is_plain({.unicode = true}));
  EXPECT_FALSE(is_plain({.colour = true}));
}

TEST(DescentChart, HasAColumnAsHighAsEachStep) {
  const std::vector<std::size_t> chain{400, 300, 200, 100};
  const auto lines = descent_chart(chain, true, 121, 9, 2, {.unicode = true});
  EXPECT_EQ(lines.at(0).render(80, false), "121 ┤█▄");
  EXPECT_EQ(lines.at(1).render(80, false), "  0 ┤███▄");
}

}  // namespace
}  // namespace tbb_ecpp::cli
