#include "client/cli/progress_bar.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "absl/strings/str_format.h"
#include "client/render/text.h"

namespace tightknit::cli {
namespace {

constexpr int kBarWidth = 20;

size_t TerminalWidth() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

}  // namespace

ProgressBar::ProgressBar() : on_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (drawn_width_ > 0) std::cerr << '\r' + std::string(drawn_width_, ' ') + '\r';
}

void ProgressBar::Show(const std::string& step, double fraction, double elapsed_seconds) {
  fraction = fraction > 0 ? std::min(fraction, 1.0) : 0;
  const std::string line =
      absl::StrFormat("[%-*s] %3.0f%% %4.0f s  %s", kBarWidth,
                      std::string(static_cast<size_t>(fraction * kBarWidth), '#'), 100 * fraction,
                      elapsed_seconds, Printable(step));
  if (on_terminal_) {
    const std::string fitted = Shortened(line, TerminalWidth() - 1);
    const size_t width = CharacterCount(fitted);
    drawn_width_ = std::max(drawn_width_, width);
    std::cerr << '\r' + fitted + std::string(drawn_width_ - width, ' ');
  } else if (step != step_) {
    std::cerr << line + '\n';
  }
  step_ = step;
}

}  // namespace tightknit::cli
