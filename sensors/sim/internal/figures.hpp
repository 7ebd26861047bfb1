#pragma once

// Things in an arena that are made of several props.

#include <vector>

#include "sensors/sim/arena.hpp"

namespace kelpie {

enum class Posture {
  hidden,   // Only the warm disc shows, as an arm in an opening does.
  sitting,  // With the legs stretched out the way that the face looks.
  lying,    // On one side, with the body to the left of the face.
};

// How high the face of an adult is above the ground.
double UsualFaceHeightM(Posture posture);

// The head, trunk and limbs of someone whose face is this disc.
std::vector<Prop> BodyOf(const WarmDisc& face, Posture posture, double ground_m, double ambient_c);

// A leg under each corner of a box, down to the ground.
std::vector<Prop> LegsUnder(const Prop& top, double diameter_m, double ground_m);

}  // namespace kelpie
