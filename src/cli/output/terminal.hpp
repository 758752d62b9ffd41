// The terminal behind standard error and standard input: what it can show, and its keyboard mode.
#pragma once

#include <termios.h>

#include <cstddef>
#include <optional>

namespace tbb_ecpp::cli {

struct Screen {
  std::size_t columns = 80;
  std::size_t rows = 24;
  bool unicode = false;
  bool colour = false;
};

// The size now, and what the locale and NO_COLOR allow.
Screen current_screen();

// Whether standard error is a terminal that can move its cursor.
bool has_capable_terminal();

// Whether the descriptor is the controlling terminal while another job has the foreground.
bool in_background(int descriptor);

// While it is on, keys arrive on standard input one by one and unechoed. Ctrl-C keeps its meaning.
class KeyMode {
 public:
  KeyMode() = default;
  KeyMode(const KeyMode&) = delete;
  KeyMode& operator=(const KeyMode&) = delete;
  ~KeyMode() { turn_off(); }

  // False if standard input is no terminal of ours. Call it again after a shell has had the
  // terminal, since shells reset the mode.
  bool turn_on();
  void turn_off();

 private:
  std::optional<termios> original_;
};

}  // namespace tbb_ecpp::cli
