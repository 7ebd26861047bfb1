#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "sensors/sim/internal/rigid/mujoco_model.hpp"
#include "sensors/sim/internal/rigid/vehicle.hpp"

namespace kelpie::rigid {

// The equations of motion of a vehicle and of loose things, solved by MuJoCo for given contacts.
//
// Each drive train is one degree of freedom, which moves the surface of its tracks or wheels in
// their contacts: the method of contact surface motion. The motors are velocity constraints of
// bounded force.
class Dynamics {
 public:
  static constexpr double kStepS = 0.005;

  // What a contact may act on. Loose thing `i` is kFirstLoose + i.
  static constexpr int kWorld = 0;
  static constexpr int kBase = 1;
  static constexpr int kFlippers = 2;
  static constexpr int kFirstLoose = 3;

  struct Loose {
    Solid solid;
    double mass_kg = 0;
  };

  struct Contact {
    int first = kWorld;
    int second = kWorld;
    ContactPoint point;
    double friction = 0;
    std::optional<Vehicle::Side> drive;  // Of the first's surface.
  };

  struct Motors {
    std::array<double, 2> drive_mps{};  // By side.
    std::array<double, 2> limit_n{};
    double flipper_radps = 0;
  };

  struct DriveTrain {
    double travel_m = 0;  // Of the surface: a wheel's rotation times its radius.
    double speed_mps = 0;
    bool at_limit = false;
  };

  // `vehicle` must outlive it.
  Dynamics(const Vehicle& vehicle, const Pose3& start, double flipper_rad);

  // These two compile a new model, which takes a millisecond.
  void AddLoose(const Loose& loose);
  void RemoveAllLoose();

  void Step(const Motors& motors, std::span<const Contact> contacts);

  // Whether that contact of the last step bore a load.
  bool Pressed(std::size_t contact) const;

  Pose3 BasePose() const;
  Pose3 FlipperPose() const;  // Of their hinge.
  Pose3 LoosePose(int index) const;
  double FlipperRad() const;
  DriveTrain Drive(Vehicle::Side side) const;
  bool IsVehicleStill() const;
  bool AreLooseStill() const;

  MujocoModel& mujoco() { return mujoco_; }

 private:
  std::string Mjcf() const;
  void Recompile();
  void AddContact(const Contact& contact);
  void CoupleDrive(const mjContact& contact, Vehicle::Side side, Vec3 axle);
  void SetReferences(const Motors& motors);

  const Vehicle& vehicle_;
  std::vector<Loose> loose_;
  int contact_capacity_ = 24;
  MujocoModel mujoco_;
};

}  // namespace kelpie::rigid
