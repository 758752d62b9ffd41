#include "cli/display/frame.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace tbb_ecpp::cli {
namespace {

constexpr std::size_t margin = 1;

// That a character takes which starts with this byte. From U+3000 on most take two, as those of
// East Asia do. To count too many leaves a gap, and to count too few would wrap the line.
std::size_t columns_of(char byte) {
  const auto value = static_cast<unsigned char>(byte);
  return value >> 6 == 2 ? 0 : value >= 0xe3 ? 2 : 1;
}

std::string_view style_code(Style style) {
  constexpr std::array<std::string_view, 7> codes{"0", "2", "1", "36", "32", "1;33", "34"};
  return codes.at(static_cast<std::size_t>(style));
}

// The first characters of `text`; `room` is lowered by their columns.
std::string_view take_columns(std::string_view text, std::size_t& room) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::size_t columns = columns_of(text[i]);
    if (std::exchange(room, room - std::min(room, columns)) < columns) return text.substr(0, i);
  }
  return text;
}

}  // namespace

Line& Line::add(std::string_view text, Style style) {
  if (spans_.empty() || spans_.back().style != style) spans_.push_back({{}, style});
  spans_.back().text += text;
  for (const char byte : text) width_ += columns_of(byte);
  return *this;
}

Line& Line::add(const Line& other) {
  for (const Span& span : other.spans_) add(span.text, span.style);
  return *this;
}

Line& Line::repeat(std::string_view character, std::size_t count, Style style) {
  for (std::size_t i = 0; i < count; ++i) add(character, style);
  return *this;
}

Line& Line::pad_to(std::size_t width) {
  return repeat(" ", width - std::min(width, width_), Style::plain);
}

Line& Line::add_flush_right(const Line& other, std::size_t width) {
  return width_ + 2 + other.width_ <= width ? pad_to(width - other.width_).add(other) : *this;
}

std::string Line::render(std::size_t columns, bool colour) const {
  std::string text;
  for (const Span& span : spans_) {
    const std::string_view shown = take_columns(span.text, columns);
    if (colour && span.style != Style::plain && !shown.empty()) {
      text.append("\x1b[").append(style_code(span.style)).append("m").append(shown) += "\x1b[0m";
    } else {
      text += shown;
    }
  }
  text.erase(text.find_last_not_of(' ') + 1);
  return text;
}

void Frame::add(Priority priority, Line line) {
  rows_.push_back({priority, std::move(line)});
}

std::vector<std::string> Frame::render(const Screen& screen) const {
  std::vector<const Row*> kept;
  kept.reserve(rows_.size());
  for (const Row& row : rows_) kept.push_back(&row);
  while (kept.size() > std::max<std::size_t>(screen.rows, 2) - 1) {
    const auto by_priority = [](const Row* a, const Row* b) { return a->priority < b->priority; };
    kept.erase(std::min_element(kept.rbegin(), kept.rend(), by_priority).base() - 1);
  }
  std::vector<std::string> lines;
  lines.reserve(kept.size());
  for (const Row* row : kept) {
    lines.push_back(Line().pad_to(margin).add(row->line).render(screen.columns - 1, screen.colour));
  }
  return lines;
}

std::size_t frame_width(const Screen& screen) {
  return std::max(screen.columns, margin + 2) - margin - 1;
}

}  // namespace tbb_ecpp::cli
