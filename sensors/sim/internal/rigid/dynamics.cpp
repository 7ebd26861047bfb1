#include "sensors/sim/internal/rigid/dynamics.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace kelpie::rigid {
namespace {

// Where things lie in qvel, and one further on in qpos. The motors are also the first constraints.
constexpr int kFlipperDof = 6;
constexpr int kDriveDof = 7;
constexpr int kLooseDof = 9;
constexpr int kMotorCount = 3;
constexpr int kRowsPerContact = 3;  // The normal, and two tangents.

constexpr int LooseAddress(int index) { return kLooseDof + 1 + 7 * index; }

// A contact is a critically damped spring with a time constant of 20 ms.
constexpr std::array kContactReference{0.02, 1.0};
constexpr std::array kContactImpedance{0.95, 0.95, 0.001, 0.5, 2.0};

// That of a uniform box.
std::string Inertial(double mass_kg, Vec3 centre, Vec3 half_m) {
  const Vec3 spread =
      mass_kg / 3 * Vec3{half_m.x * half_m.x, half_m.y * half_m.y, half_m.z * half_m.z};
  return fmt::format(R"(<inertial pos="{} {} {}" mass="{}" diaginertia="{} {} {}"/>)", centre.x,
                     centre.y, centre.z, mass_kg, spread.y + spread.z, spread.x + spread.z,
                     spread.x + spread.y);
}

bool AreAllSlow(std::span<const double> velocities) {
  constexpr double kStill = 0.002;  // In m/s or rad/s. Soft contacts creep a little on a slope.
  return std::ranges::all_of(velocities, [](double each) { return std::abs(each) < kStill; });
}

}  // namespace

Dynamics::Dynamics(const Vehicle& vehicle, const Pose3& start, double flipper_rad)
    : vehicle_(vehicle), mujoco_(Mjcf()) {
  mujoco_.SetFreePose(0, start);
  mujoco_.data()->qpos[kFlipperDof + 1] = flipper_rad;
}

// The geoms have no shape that matters: each only names its body in a contact.
std::string Dynamics::Mjcf() const {
  constexpr double kDriveShareOfMass = 0.05;  // The motor's inertia, felt at the surface.
  constexpr double kFlipperShareOfMass = 0.001;
  const double mass_kg = vehicle_.mass_kg;
  const Vec3 half_m = vehicle_.outline.half_m;
  const std::string drive =
      fmt::format(R"(<body><joint type="slide" axis="1 0 0" frictionloss="{}"/>{}</body>)",
                  vehicle_.motor_force_n, Inertial(kDriveShareOfMass * mass_kg, {}, half_m));
  std::string loose;
  for (const Loose& thing : loose_) {
    loose +=
        "<body><freejoint/><geom/>" + Inertial(thing.mass_kg, {}, thing.solid.half_m) + "</body>";
  }
  return fmt::format(
      R"(<mujoco>
        <option timestep="{step}" gravity="0 0 -{gravity}" cone="elliptic" jacobian="dense"
                impratio="10" solver="Newton" tolerance="1e-6"/>
        <size nconmax="{contacts}" njmax="{rows}"/>
        <default>
          <geom size="1" contype="0" conaffinity="0"/>
          <joint solimpfriction="0.999 0.999 0.001"/>
        </default>
        <worldbody>
          <geom/><geom/>
          <body>
            <freejoint/><geom/>{base}
            <body pos="{hinge_x} 0 {hinge_z}">
              <joint axis="0 1 0" armature="{armature}" frictionloss="{torque}"/><geom/>{flippers}
            </body>
          </body>
          {drive}{drive}{loose}
        </worldbody>
      </mujoco>)",
      fmt::arg("step", kStepS), fmt::arg("gravity", kGravityMps2),
      fmt::arg("contacts", contact_capacity_),
      fmt::arg("rows", kMotorCount + kRowsPerContact * contact_capacity_),
      fmt::arg("base", Inertial(mass_kg, vehicle_.centre_of_mass,
                                {half_m.x, half_m.y, vehicle_.centre_of_mass.z})),
      fmt::arg("hinge_x", -vehicle_.support.x), fmt::arg("hinge_z", vehicle_.wheel_radius_m),
      fmt::arg("armature", kDriveShareOfMass * mass_kg * half_m.x * half_m.x),
      // Enough to bear the whole robot.
      fmt::arg("torque", mass_kg * kGravityMps2 * half_m.x),
      fmt::arg("flippers", Inertial(kFlipperShareOfMass * mass_kg, {}, half_m)),
      fmt::arg("drive", drive), fmt::arg("loose", loose));
}

void Dynamics::Recompile() {
  MujocoModel next(Mjcf());
  std::copy_n(mujoco_.data()->qpos, std::min(mujoco_.model()->nq, next.model()->nq),
              next.data()->qpos);
  std::copy_n(mujoco_.data()->qvel, std::min(mujoco_.model()->nv, next.model()->nv),
              next.data()->qvel);
  mujoco_ = std::move(next);
}

void Dynamics::AddLoose(const Loose& loose) {
  loose_.push_back(loose);
  Recompile();
  mujoco_.SetFreePose(LooseAddress(static_cast<int>(loose_.size()) - 1), loose.solid.pose);
}

void Dynamics::RemoveAllLoose() {
  loose_.clear();
  Recompile();
}

// The stages of mj_step, with our contacts in place of its broad phase.
void Dynamics::Step(const Motors& motors, std::span<const Contact> contacts) {
  if (std::ssize(contacts) > contact_capacity_) {
    contact_capacity_ = 2 * static_cast<int>(contacts.size());
    Recompile();
  }
  mjModel* model = mujoco_.model();
  mjData* data = mujoco_.data();
  std::ranges::copy(motors.limit_n, model->dof_frictionloss + kDriveDof);
  mj_kinematics(model, data);
  mj_comPos(model, data);
  mj_crb(model, data);
  mj_factorM(model, data);

  data->ncon = 0;
  for (const Contact& contact : contacts) AddContact(contact);
  mj_makeConstraint(model, data);
  const Vec3 axle = BasePose().left;
  for (std::size_t i = 0; i < contacts.size(); ++i) {
    if (contacts[i].drive) CoupleDrive(data->contact[i], *contacts[i].drive, axle);
  }

  mj_fwdVelocity(model, data);
  SetReferences(motors);
  mj_fwdAcceleration(model, data);
  mj_fwdConstraint(model, data);
  mj_checkAcc(model, data);
  mj_Euler(model, data);
}

void Dynamics::AddContact(const Contact& contact) {
  const auto [at, normal, gap_m] = contact.point;
  const Vec3 along = SquareTo(normal);
  const Vec3 across = Cross3(normal, along);
  mjContact added{.dist = gap_m,
                  .pos = {at.x, at.y, at.z},
                  .frame = {normal.x, normal.y, normal.z, along.x, along.y, along.z, across.x,
                            across.y, across.z},
                  .dim = kRowsPerContact,
                  .geom1 = contact.first + 1,  // The world has two geoms.
                  .geom2 = contact.second + 1};
  std::ranges::fill(added.friction, contact.friction);
  std::ranges::copy(kContactReference, added.solref);
  std::ranges::copy(kContactImpedance, added.solimp);
  mj_addContact(mujoco_.model(), mujoco_.data(), &added);
}

// Adds the surface's motion to the contact's Jacobian. It runs round the axle, and fades on the
// flanks as a wheel's does towards the hub.
void Dynamics::CoupleDrive(const mjContact& contact, Vehicle::Side side, Vec3 axle) {
  const auto axis = [&](int row) {
    return Vec3{contact.frame[3 * row], contact.frame[3 * row + 1], contact.frame[3 * row + 2]};
  };
  const Vec3 round = Cross3(axle, axis(0));
  const Vec3 motion = 1 / std::max(Length3(round), 0.5) * round;
  for (const int row : {1, 2}) {
    mujoco_.data()->efc_J[(contact.efc_address + row) * mujoco_.model()->nv + kDriveDof + side] =
        -Dot3(axis(row), motion);
  }
}

void Dynamics::SetReferences(const Motors& motors) {
  mjData* data = mujoco_.data();
  // Dry friction in a joint becomes a motor once it holds a velocity other than zero.
  const std::array goals{motors.flipper_radps, motors.drive_mps[0], motors.drive_mps[1]};
  for (int motor = 0; motor < kMotorCount; ++motor) {
    data->efc_aref[motor] = (goals.at(motor) - data->qvel[kFlipperDof + motor]) / kStepS;
  }
  // MuJoCo's convex contact lifts what slides, so a skidding base would hop. De Saxcé's
  // correction restores Coulomb's law. It uses the last step's slip, which overshoots in an
  // impact, so it fades as a contact sinks in.
  constexpr double kFadedM = 0.004;
  for (const mjContact& contact : std::span(data->contact, data->ncon)) {
    double* reference = data->efc_aref + contact.efc_address;
    const double share = std::clamp(1.25 * (1 + contact.dist / kFadedM), 0.0, 1.0);
    reference[0] -= share * contact.friction[0] * Length({reference[1], reference[2]});
  }
}

bool Dynamics::Pressed(std::size_t contact) const {
  return mujoco_.data()->efc_force[mujoco_.data()->contact[contact].efc_address] > 0;
}

Pose3 Dynamics::BasePose() const { return mujoco_.FreePose(0); }

Pose3 Dynamics::FlipperPose() const {
  return BasePose() *
         Pose3::Of({.x = -vehicle_.support.x, .z = vehicle_.wheel_radius_m, .pitch = FlipperRad()});
}

Pose3 Dynamics::LoosePose(int index) const { return mujoco_.FreePose(LooseAddress(index)); }

double Dynamics::FlipperRad() const { return mujoco_.data()->qpos[kFlipperDof + 1]; }

Dynamics::DriveTrain Dynamics::Drive(Vehicle::Side side) const {
  const mjData* data = mujoco_.data();
  const int dof = kDriveDof + side;
  return {data->qpos[dof + 1], data->qvel[dof],
          std::abs(data->efc_force[dof - kFlipperDof]) >=
              0.99 * mujoco_.model()->dof_frictionloss[dof]};
}

bool Dynamics::IsVehicleStill() const { return AreAllSlow({mujoco_.data()->qvel, kLooseDof}); }

bool Dynamics::AreLooseStill() const {
  return AreAllSlow(std::span(mujoco_.data()->qvel, mujoco_.model()->nv).subspan(kLooseDof));
}

}  // namespace kelpie::rigid
