#include "sensors/sim/internal/rigid/mujoco_model.hpp"

#include <algorithm>
#include <array>
#include <mutex>
#include <span>
#include <stdexcept>

namespace kelpie::rigid {
namespace {

std::array<double, 9> RotationMatrix(const Pose3& pose) {
  return {pose.forward.x, pose.left.x, pose.up.x,  //
          pose.forward.y, pose.left.y, pose.up.y,  //
          pose.forward.z, pose.left.z, pose.up.z};
}

Vec3 LoadVector(const double* values) { return {values[0], values[1], values[2]}; }

void StoreVector(Vec3 vector, double* values) {
  std::ranges::copy(std::array{vector.x, vector.y, vector.z}, values);
}

// For two boxes, MuJoCo 2.2 now and then adds a deep contact that lies outside one of them, and
// would throw them apart.
bool Holds(const Solid& box, const ContactPoint& point) {
  constexpr double kToleranceM = 0.01;
  const Vec3 inner = box.pose.Inward(point.position);
  return std::max({std::abs(inner.x) - box.half_m.x, std::abs(inner.y) - box.half_m.y,
                   std::abs(inner.z) - box.half_m.z}) < kToleranceM;
}

}  // namespace

MujocoModel::MujocoModel(const std::string& mjcf) {
  // MuJoCo's compiler has global state, and its file system in memory is megabytes large.
  static std::mutex mutex;
  static mjVFS files;
  const std::scoped_lock lock(mutex);
  // By default it would wait for a key, and write a log into the working directory.
  mju_user_error = [](const char* message) {
    throw std::runtime_error(std::string("MuJoCo: ") + message);
  };
  mju_user_warning = mju_user_error;

  constexpr const char* kName = "model.xml";
  std::array<char, 500> error{};
  mj_makeEmptyFileVFS(&files, kName, static_cast<int>(mjcf.size()));
  std::ranges::copy(mjcf, static_cast<char*>(files.filedata[0]));
  model_.reset(mj_loadXML(kName, &files, error.data(), error.size()));
  mj_deleteFileVFS(&files, kName);
  mj_freeLastXML();
  if (!model_) throw std::runtime_error(std::string("MuJoCo: ") + error.data());
  data_.reset(mj_makeData(model_.get()));
}

Pose3 MujocoModel::FreePose(int address) const {
  std::array<double, 9> m{};
  mju_quat2Mat(m.data(), data_->qpos + address + 3);
  return {LoadVector(data_->qpos + address),
          {m[0], m[3], m[6]},
          {m[1], m[4], m[7]},
          {m[2], m[5], m[8]}};
}

void MujocoModel::SetFreePose(int address, const Pose3& pose) {
  StoreVector(pose.origin, data_->qpos + address);
  mju_mat2Quat(data_->qpos + address + 3, RotationMatrix(pose).data());
}

void MujocoModel::SetGeom(int geom, const Solid& solid) {
  constexpr std::array kTypes{mjGEOM_PLANE, mjGEOM_CAPSULE, mjGEOM_ELLIPSOID, mjGEOM_CYLINDER,
                              mjGEOM_BOX};
  Vec3 size_m = solid.half_m;
  if (solid.shape == Solid::Shape::capsule) size_m.y = size_m.z - size_m.x;
  if (solid.shape == Solid::Shape::cylinder) size_m.y = size_m.z;
  model_->geom_type[geom] = kTypes.at(static_cast<std::size_t>(solid.shape));
  StoreVector(size_m, model_->geom_size + 3 * geom);
  StoreVector(solid.pose.origin, data_->geom_xpos + 3 * geom);
  std::ranges::copy(RotationMatrix(solid.pose), data_->geom_xmat + 9 * geom);
}

const std::vector<ContactPoint>& MujocoModel::Collide(const Solid& first, const Solid& second,
                                                      double margin_m) {
  const bool swapped = first.shape > second.shape;  // Its table has each pair in one order.
  SetGeom(0, swapped ? second : first);
  SetGeom(1, swapped ? first : second);
  const int count = mjCOLLISIONFUNC[model_->geom_type[0]][model_->geom_type[1]](
      model_.get(), data_.get(), found_.data(), 0, 1, margin_m);
  points_.clear();
  for (const mjContact& contact : std::span(found_).first(count)) {
    const ContactPoint point{LoadVector(contact.pos),
                             (swapped ? -1 : 1) * LoadVector(contact.frame), contact.dist};
    const bool are_boxes = first.shape == Solid::Shape::box && second.shape == Solid::Shape::box;
    if (!are_boxes || (Holds(first, point) && Holds(second, point))) points_.push_back(point);
  }
  return points_;
}

}  // namespace kelpie::rigid
