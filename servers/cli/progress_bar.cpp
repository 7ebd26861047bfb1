#include "servers/cli/progress_bar.hpp"

#include <algorithm>
#include <cstdio>

#include <fmt/core.h>
#include <unistd.h>

namespace kelpie {

ProgressBar::ProgressBar(std::string label)
    : label_(std::move(label)), on_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (on_terminal_ && shown_percent_ > 0) std::fputs("\r\033[K", stderr);
}

void ProgressBar::Show(double fraction) {
  const int step = on_terminal_ ? 1 : 25;
  const int percent = static_cast<int>(100 * std::clamp(fraction, 0.0, 1.0)) / step * step;
  if (percent <= shown_percent_) return;
  shown_percent_ = percent;
  constexpr int kWidth = 30;
  // It ends in a return, so that a warning overwrites the bar instead of trailing it.
  fmt::print(stderr, "{} [{:<{}}] {:3}%{}", label_, std::string(percent * kWidth / 100, '#'),
             kWidth, percent, on_terminal_ ? '\r' : '\n');
}

}  // namespace kelpie
