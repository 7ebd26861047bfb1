#pragma once

#include <concepts>
#include <memory>

#include "mapping/scans/scan_pairing.hpp"
#include "schemas/messages/maps.hpp"

namespace kelpie {

// Where a mapper put a scan.
struct Placement {
  Pose2 local;            // The robot at the first beam.
  bool drawn = true;      // False where the match was too poor to go into the map.
  double degeneracy = 0;  // As in PoseFix; zero where the mapper cannot tell.
};

// What MappingThread needs of a mapper. It is constructed from its `Config`, a struct of options,
// and from a `Pace` too if it takes one. It may also have:
//
//   std::shared_ptr<const Corrections> corrections() const;  // Another pointer when they change.
//   unsigned loops_closed() const;
//   Particles particles() const;
//   void Finish();  // Completes all work before the last map is asked for.
template <class Kind>
concept Mapper = requires(Kind mapper, const PairedScan& scan) {
  typename Kind::Config;
  { mapper.Place(scan) } -> std::same_as<Placement>;
  { mapper.Map() } -> std::same_as<Grid>;
};

// Whether a mapper's time is that of the world, in which it must never wait for another thread, or
// simulated, in which it must wait for one at fixed moments so that equal runs stay equal.
enum class Pace { real_time, stepped };

}  // namespace kelpie
