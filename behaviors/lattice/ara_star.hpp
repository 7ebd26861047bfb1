#pragma once

#include <optional>
#include <vector>

#include "behaviors/lattice/lattice.hpp"

namespace kelpie {

struct LatticePath {
  std::vector<Pose2> poses;
  double cost_m = 0;
  double bound = 1;  // It costs at most this many times as much as the best path.
};

// Anytime Repairing A*, by Likhachev, Gordon and Thrun: a first path quickly, and then better ones,
// each of which reuses the search for the last.
class AraStar {
 public:
  // `lattice` must outlive it.
  explicit AraStar(Lattice& lattice);

  // Searches with the estimate inflated by `inflation`, which must not rise from call to call.
  // Nothing where there is no path, or `most_expansions` in all are used up before one is found.
  std::optional<LatticePath> Improve(double inflation, int most_expansions);

  int expansions() const { return expansions_; }

 private:
  struct Node {
    double cost_m = INFINITY;
    int parent = -1;
    int closed_in = 0;  // The round that last expanded it.
    bool inconsistent = false;
  };
  struct Entry {
    double priority;
    int state;

    friend auto operator<=>(const Entry&, const Entry&) = default;
  };

  void Reopen(double inflation);
  void Expand(int state, double inflation);
  LatticePath Trace(double inflation);

  Lattice& lattice_;
  PagedTable<Node> nodes_;
  std::vector<Entry> open_;  // A heap, with outdated entries left in.
  std::vector<int> put_off_;
  int round_ = 0;
  int expansions_ = 0;
  int goal_ = -1;
  double goal_cost_m_ = INFINITY;
};

}  // namespace kelpie
