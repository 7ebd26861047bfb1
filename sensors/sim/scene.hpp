#pragma once

#include <limits>
#include <vector>

#include "sensors/sim/arena.hpp"

namespace kelpie {

class World;

// An arena at one moment, with its people and props where they then are, as rays meet it.
class Scene {
 public:
  // How a sensor's rays fare on the props' surfaces.
  enum class Band {
    ranging,  // Lasers and depth cameras, which need their own light back.
    visible,  // Passes glass, and reflects off mirrors.
    thermal,  // Long-wave infrared stops at every surface.
  };

  // Where a ray ends.
  struct Sighting {
    double range_m = std::numeric_limits<double>::infinity();  // Along all its legs.
    Vec3 spot;
    Vec3 direction;              // Of its last leg.
    const Prop* prop = nullptr;  // Null at a wall, the ground or a walker.
    Vec3 normal;                 // Of the prop.
  };

  Scene(const Arena& arena, std::vector<Vec2> people, const std::vector<Prop>& props);
  explicit Scene(const World& world);

  const Arena& arena() const { return arena_; }
  const std::vector<Vec2>& people() const { return people_; }
  bool HasProps() const { return !solids_.empty(); }
  std::size_t PropCount() const { return solids_.size(); }
  const Prop& PropAt(std::size_t index) const { return solids_[index].prop; }

  // The range that a laser measures along a unit vector, or infinity where no echo comes.
  double EchoM(Vec3 from, Vec3 direction, double max_m) const;

  // Follows a unit vector that, but for the props, would end after `bare_m`.
  Sighting Trace(Vec3 from, Vec3 direction, double bare_m, double max_m, Band band) const;

  // Whether a prop stops or turns a ray within `before` times its length.
  bool Hides(Vec3 from, Vec3 ray, double before, Band band) const {
    return HasProps() && FirstHit(from, ray, before, band).prop != nullptr;
  }

  // The multiple of a ray at which it meets this one prop, whatever else is there, or infinity.
  double CastToProp(std::size_t index, Vec3 from, Vec3 ray) const {
    return solids_[index].CastRay(from, ray).at;
  }

 private:
  struct Hit {
    double at = std::numeric_limits<double>::infinity();
    Vec3 normal;
    const Prop* prop = nullptr;
  };

  struct Solid {
    Hit CastRay(Vec3 from, Vec3 ray) const;

    Prop prop;
    Vec2 heading;
    double radius_m;  // Of a circle around it.
  };

  Hit FirstHit(Vec3 from, Vec3 ray, double before, Band band) const;

  const Arena& arena_;
  std::vector<Vec2> people_;
  std::vector<Solid> solids_;
};

}  // namespace kelpie
