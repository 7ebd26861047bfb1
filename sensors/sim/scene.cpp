#include "sensors/sim/scene.hpp"

#include "sensors/sim/sight.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {
namespace {

constexpr double kNoHit = std::numeric_limits<double>::infinity();

// The part of a ray that lies inside a convex solid, by the slab method.
struct Chord {
  double entry = -kNoHit;
  double exit = kNoHit;
  Vec3 normal;  // At the entry.

  void Clip(double enters, double exits, Vec3 entry_normal) {
    if (enters > entry) {
      entry = enters;
      normal = entry_normal;
    }
    exit = std::min(exit, exits);
  }

  // To where `from + t * step` lies within `half` of zero along `axis`.
  void ClipToSlab(double from, double step, double half, Vec3 axis) {
    if (step == 0) {
      if (std::abs(from) > half) exit = -kNoHit;
      return;
    }
    const double side = step > 0 ? 1 : -1;
    Clip((-side * half - from) / step, (side * half - from) / step, -side * axis);
  }

  void ClipToCircle(Vec2 from, Vec2 step, double radius) {
    const double squared = Dot(step, step);
    const double beside = Cross(step, from);
    if (squared == 0) {
      if (Length(from) > radius) exit = -kNoHit;
      return;
    }
    const double discriminant = radius * radius * squared - beside * beside;
    if (discriminant < 0) {
      exit = -kNoHit;
      return;
    }
    const double middle = -Dot(from, step) / squared;
    const double half = std::sqrt(discriminant) / squared;
    Clip(middle - half, middle + half, AtHeight(1 / radius * (from + (middle - half) * step), 0));
  }
};

// A polished surface sends a ray back to its source only within a few degrees of its normal.
bool IsNearSquare(Vec3 ray, Vec3 normal) {
  constexpr double kCosine = 0.99756;  // Of 4°.
  const double along = Dot3(ray, normal);
  return along * along > kCosine * kCosine * Dot3(ray, ray);
}

}  // namespace

Scene::Scene(const Arena& arena, std::vector<Vec2> people, const std::vector<Prop>& props)
    : arena_(arena), people_(std::move(people)) {
  solids_.reserve(props.size());
  for (const Prop& prop : props) {
    solids_.push_back(
        {prop, Direction(prop.centre.yaw), Length({prop.length_m / 2, prop.width_m / 2})});
  }
}

Scene::Scene(const World& world) : Scene(world.arena(), world.People(), world.Props()) {}

Scene::Hit Scene::Solid::CastRay(Vec3 from, Vec3 ray) const {
  const Vec2 offset = from.xy() - prop.centre.position();
  Chord chord;
  chord.ClipToSlab(from.z - (prop.top_m + prop.bottom_m) / 2, ray.z,
                   (prop.top_m - prop.bottom_m) / 2, {0, 0, 1});
  if (prop.shape == Prop::Shape::cylinder) {
    chord.ClipToCircle(offset, ray.xy(), prop.length_m / 2);
  } else {
    const Vec2 left{-heading.y, heading.x};
    chord.ClipToSlab(Dot(offset, heading), Dot(ray.xy(), heading), prop.length_m / 2,
                     AtHeight(heading, 0));
    chord.ClipToSlab(Dot(offset, left), Dot(ray.xy(), left), prop.width_m / 2, AtHeight(left, 0));
  }
  if (chord.entry > chord.exit || chord.exit <= 0) return {};
  return {std::max(0.0, chord.entry), chord.normal, &prop};
}

Scene::Hit Scene::FirstHit(Vec3 from, Vec3 ray, double before, Band band) const {
  const double level = Length(ray.xy());
  Hit first{.at = before};
  for (const Solid& solid : solids_) {
    const Vec2 apart = solid.prop.centre.position() - from.xy();
    const double reach = solid.radius_m * level;
    if (std::abs(Cross(ray.xy(), apart)) > reach || Dot(ray.xy(), apart) < -reach) continue;
    const Hit hit = solid.CastRay(from, ray);
    if (hit.at >= first.at) continue;
    const bool passes =
        solid.prop.surface == Prop::Surface::glass &&
        (band == Band::visible || (band == Band::ranging && !IsNearSquare(ray, hit.normal)));
    if (!passes) first = hit;
  }
  return first;
}

Scene::Sighting Scene::Trace(Vec3 from, Vec3 direction, double bare_m, double max_m,
                             Band band) const {
  constexpr int kMostLegs = 4;
  constexpr double kClearM = 1e-6;  // So that a reflected ray does not meet its mirror again.
  double travelled_m = 0;
  for (int leg = 0; leg < kMostLegs; ++leg) {
    const Hit hit = FirstHit(from, direction, std::min(bare_m, max_m - travelled_m), band);
    if (hit.prop == nullptr) {
      if (std::isinf(bare_m)) break;
      return {travelled_m + bare_m, from + bare_m * direction, direction};
    }
    travelled_m += hit.at;
    from = from + hit.at * direction;
    if (band == Band::ranging && hit.prop->surface == Prop::Surface::black) break;
    const bool reflects = hit.prop->surface == Prop::Surface::mirror && band != Band::thermal &&
                          (band == Band::visible || !IsNearSquare(direction, hit.normal));
    if (!reflects) return {travelled_m, from, direction, hit.prop, hit.normal};
    from = from + kClearM * hit.normal;
    direction = direction - 2 * Dot3(direction, hit.normal) * hit.normal;
    bare_m = RangeM(arena_, people_, from, direction, max_m - travelled_m);
  }
  return {};
}

double Scene::EchoM(Vec3 from, Vec3 direction, double max_m) const {
  const double bare_m = RangeM(arena_, people_, from, direction, max_m);
  return HasProps() ? Trace(from, direction, bare_m, max_m, Band::ranging).range_m : bare_m;
}

}  // namespace kelpie
