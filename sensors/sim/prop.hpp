#pragma once

#include <optional>

#include "schemas/geometry/body.hpp"

namespace kelpie {

// An upright box or cylinder in an arena: furniture, a pane, a carton, or part of a person.
struct Prop {
  enum class Shape { box, cylinder };
  // What lasers and depth cameras make of it.
  enum class Surface {
    plain,
    glass,   // They see through it, except near square incidence.
    mirror,  // Their rays reflect.
    black,   // They get no echo.
  };

  Shape shape = Shape::box;
  Pose2 centre;           // Its length lies along the yaw.
  double length_m = 0.1;  // Of a cylinder, both are its diameter.
  double width_m = 0.1;
  double bottom_m = 0;  // Both above the level floor.
  double top_m = 1;
  Surface surface = Surface::plain;
  double mass_kg = 0;                   // Zero is fixed. Only the rigid world moves the others.
  std::optional<double> temperature_c;  // The arena's ambient one where there is none.
  bool is_person = false;               // To touch it is a contact, however low it is.

  // Whether it overlaps the body's outline, seen from above.
  bool Overlaps(const Body& body, const Pose2& pose) const;

  // Whether a body that stands on ground `ground_m` high passes neither under it nor over it.
  bool IsInTheWayOf(const Body& body, double ground_m) const {
    return bottom_m < ground_m + body.height_m && top_m > ground_m + (is_person ? 0 : body.climb_m);
  }
};

}  // namespace kelpie
