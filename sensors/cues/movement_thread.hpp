#pragma once

#include "buffers/modules/module.hpp"
#include "schemas/messages/devices.hpp"
#include "sensors/cues/movement.hpp"

namespace kelpie {

// Looks for movement in the colour camera, but only while the base and the head are at rest.
class MovementThread : public Module {
 public:
  MovementThread(Ports& ports, const MovementOptions& options);
  void Cycle(double now_s) override;

 private:
  void WatchOwnMotion();

  MovementFinder finder_;
  double moved_s_ = 0;     // When the camera was last known to move.
  double odometry_s_ = 0;  // How far that knowledge reaches.
  double compared_s_ = 0;  // The stamp of the last picture that the finder took.
  Vec2 head_rest_rad_;

  Queue<Odometry> odometry_;
  Queue<HeadState> heads_;
  Reader<ColorImage> images_;
  Writer<MotionCues> cues_;
};

}  // namespace kelpie
