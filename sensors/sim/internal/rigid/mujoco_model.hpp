#pragma once

#include <memory>
#include <string>
#include <vector>

#include <mujoco/mujoco.h>

#include "sensors/sim/internal/rigid/solid.hpp"

namespace kelpie::rigid {

struct ContactPoint {
  Vec3 position;
  Vec3 normal;       // From the first solid into the second.
  double gap_m = 0;  // Negative where they overlap.
};

// A compiled MuJoCo model and its state. Different ones may be used in different threads.
class MujocoModel {
 public:
  // The first two geoms of `mjcf` must belong to the world: Collide() overwrites them. Throws
  // std::runtime_error, as does any error inside MuJoCo later.
  explicit MujocoModel(const std::string& mjcf);

  mjModel* model() { return model_.get(); }
  const mjModel* model() const { return model_.get(); }
  mjData* data() { return data_.get(); }
  const mjData* data() const { return data_.get(); }

  // Of the free joint whose coordinates begin at qpos[address].
  Pose3 FreePose(int address) const;
  void SetFreePose(int address, const Pose3& pose);

  // MuJoCo's narrow phase, for any two solids. The result lasts until the next call.
  const std::vector<ContactPoint>& Collide(const Solid& first, const Solid& second,
                                           double margin_m);

 private:
  void SetGeom(int geom, const Solid& solid);

  std::unique_ptr<mjModel, decltype(&mj_deleteModel)> model_{nullptr, mj_deleteModel};
  std::unique_ptr<mjData, decltype(&mj_deleteData)> data_{nullptr, mj_deleteData};
  std::vector<mjContact> found_ = std::vector<mjContact>(mjMAXCONPAIR);
  std::vector<ContactPoint> points_;
};

}  // namespace kelpie::rigid
