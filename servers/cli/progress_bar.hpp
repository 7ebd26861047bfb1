#pragma once

#include <string>

namespace kelpie {

// Shows on standard error how far some work has come: a bar on a terminal, and elsewhere a line
// for each quarter.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  // From 0 to 1. Cheap where nothing changes.
  void Show(double fraction);

 private:
  std::string label_;
  bool on_terminal_;
  int shown_percent_ = 0;
};

}  // namespace kelpie
