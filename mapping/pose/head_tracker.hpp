#pragma once

#include <optional>

#include "buffers/modules/ports.hpp"
#include "schemas/geometry/camera.hpp"
#include "schemas/geometry/pose_history.hpp"
#include "schemas/messages/devices.hpp"

namespace kelpie {

// For a module that pairs pictures by stamp with the pan and tilt of the head.
class HeadTracker {
 public:
  explicit HeadTracker(Ports& ports) : states_(ports.ReadAll(topics::kHead)) {}

  // At the start of each cycle.
  void Update();

  // A camera on the head, in the frame that `robot` is given in. Nothing where the head did not
  // report at about that time.
  std::optional<Camera> CameraAt(double stamp_s, Camera::Optics optics, const Pose2& robot,
                                 const Stance& stance) const;

  // Whether it can both pan and tilt.
  bool moves() const { return moves_; }

 private:
  Queue<HeadState> states_;
  PoseHistory joints_{/*span_s=*/5};  // Pan as x and tilt as y.
  Vec3 position_;
  bool moves_ = true;
};

}  // namespace kelpie
