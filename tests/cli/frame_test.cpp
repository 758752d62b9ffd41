#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "cli/display/proof_frame.hpp"
#include "cli/display/widgets.hpp"

namespace tbb_ecpp::cli {
namespace {

ProofScene scene_midway() {
  ProofScene scene;
  scene.name = "nextprime(10^999)";
  scene.digits = 1000;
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
  progress.stages.fill({1, 1});
  progress.stages.at(static_cast<std::size_t>(Stage::factoring)) = {};
  progress.stages.at(static_cast<std::size_t>(Stage::probable_primes)) = {10, 1};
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

std::string picture(const ProofScene& scene, std::size_t columns, std::size_t rows) {
  const Screen screen{columns, rows};
  return joined(proof_frame(scene, screen, true).render(screen));
}

TEST(Line, CountsTwoColumnsForAWideCharacter) {
  Line line;
  line.add("é素数x");
  EXPECT_EQ(line.width(), 6);
  EXPECT_EQ(line.render(5, false), "é素数");
  EXPECT_EQ(line.render(4, false), "é素");
}

TEST(ProofFrame, LeadsWithWhatPeopleAskOnAnyScreen) {
  for (const auto& [columns, rows] : {std::pair(50, 12), {80, 24}, {200, 55}}) {
    const std::string text = picture(scene_midway(), columns, rows);
    for (const char* const part :
         {"nextprime(10^999)", "1,000 digits", "42%", "1:15", "1:06:40 left",
          "seeking step 36, at 611 digits", "saved  yes", "35 found, 24 checked",
          "127.5 of 128 threads", "primality tests   50%", "q save and quit"}) {
      EXPECT_NE(text.find(part), std::string::npos) << part << " is missing from\n" << text;
    }
    EXPECT_EQ(text.find("factoring"), std::string::npos) << text;
    EXPECT_GE(std::ranges::count(text, '\n'), rows - 2) << text;
  }
}

TEST(ProofFrame, AShareOfAHalfFillsHalfOfItsBar) {
  const std::string text = picture(scene_midway(), 200, 55);
  const std::size_t start = text.find("primality tests");
  const std::string line = text.substr(start, text.find('\n', start) - start);
  EXPECT_GT(line.size(), 190U);
  EXPECT_NEAR(std::ranges::count(line, '='), std::ranges::count(line, '-'), 1) << line;
}

TEST(ProofFrame, SaysWhatMovesInEachPhaseAndWhetherItIsSaved) {
  ProofScene scene = scene_midway();
  scene.progress.chain_complete = true;
  EXPECT_EQ(scene.activity(), "building the last 11 curves");
  scene.progress.seconds_since_checkpoint = 200;
  EXPECT_NE(picture(scene, 80, 24).find("saved  3 min 20 s ago"), std::string::npos);

  scene.progress = {};
  scene.progress.chain_bits = {3322};
  scene.progress.test_fraction_done = 0.375;
  scene.progress.tables_fraction_done = 0.5;
  scene.has_work_folder = false;
  EXPECT_EQ(scene.activity(), "testing N 37%, making tables 50%");
  EXPECT_NE(picture(scene, 80, 24).find("saved  no"), std::string::npos);
}

TEST(ProofFrame, FitsEveryScreenAndKeepsTheBar) {
  const ProofScene scene = scene_midway();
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
  const auto is_plain = [&](const Screen& screen) {
    const std::string text = joined(proof_frame(scene_midway(), screen, true).render(screen));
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
