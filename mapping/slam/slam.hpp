#pragma once

#include <memory>

#include "mapping/mapper.hpp"
#include "mapping/scans/outline.hpp"

namespace kelpie {

struct SlamOptions {
  double resolution_m = 0.05;
  OutlineOptions outline;
  bool close_loops = true;

  void Declare(Options options);
};

// The default mapper: scan matching on the caller's thread, and loop closing on a second one.
class Slam {
 public:
  using Config = SlamOptions;

  Slam(const SlamOptions& options, Pace pace);
  ~Slam();

  Placement Place(const PairedScan& scan);
  Grid Map();
  void Finish();

  std::shared_ptr<const Corrections> corrections() const;
  unsigned loops_closed() const;

 private:
  class Parts;  // Keeps Eigen out of this header.
  std::unique_ptr<Parts> parts_;
};

}  // namespace kelpie
