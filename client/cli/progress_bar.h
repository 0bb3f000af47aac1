#pragma once

#include <string>

namespace tightknit::cli {

// Progress on standard error: a bar that redraws itself on a terminal, and elsewhere a line for
// each step. The bar is wiped at the end.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void Show(const std::string& step, double fraction, double elapsed_seconds);

 private:
  const bool on_terminal_;
  std::string step_;
  size_t drawn_width_ = 0;
};

}  // namespace tightknit::cli
