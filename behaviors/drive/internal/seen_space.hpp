#pragma once

#include <cstdint>
#include <vector>

#include "schemas/geometry/body.hpp"
#include "schemas/geometry/grid_frame.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie {

// Where the laser has looked, on a rolling grid round the robot in the frame of dead reckoning.
class SeenSpace {
 public:
  static constexpr double kCellM = 0.04;

  // What lies beyond `radius_m` becomes unseen again.
  SeenSpace(const Body& body, double radius_m);

  void Add(const LaserScan& scan, const Pose2& robot);

  // The rim of the space that no beam has crossed and the robot has not stood in.
  const std::vector<Vec2>& unseen() const { return unseen_; }

  // A sample of the space that only beams without an echo have crossed, where it is wide enough to
  // hold something black.
  const std::vector<Vec2>& echoless() const { return echoless_; }

 private:
  enum class Sight : std::uint8_t { unseen, echoless, clear };

  static Sight SightOf(const LaserScan& scan, Vec2 point);
  void CentreOn(Vec2 robot);
  void Trace(Vec2 robot);
  Sight At(Cell cell) const { return cells_[frame_.Index(cell)]; }

  Body body_;
  double radius_m_;
  GridFrame frame_;
  std::vector<Sight> cells_;
  bool has_looked_ = false;
  std::vector<Vec2> unseen_;
  std::vector<Vec2> echoless_;
};

}  // namespace kelpie
