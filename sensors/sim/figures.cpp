#include "sensors/sim/internal/figures.hpp"

namespace kelpie {

double UsualFaceHeightM(Posture posture) {
  return posture == Posture::sitting ? 0.75 : posture == Posture::lying ? 0.12 : 0.6;
}

std::vector<Prop> BodyOf(const WarmDisc& face, Posture posture, double ground_m, double ambient_c) {
  // The shares of the skin's warmth above the room's that show through clothes and hair.
  constexpr double kClothes = 0.35;
  constexpr double kHair = 0.55;
  constexpr double kHalfHeadM = 0.11;
  if (posture == Posture::hidden) return {};

  // In the face's frame: x is the way that it looks.
  const Pose2 frame{face.patch.centre.x, face.patch.centre.y, face.patch.yaw};
  const auto part = [&](Vec2 centre, Vec2 size_m, double bottom_m, double top_m, double warmth) {
    return Prop{.centre = frame * Pose2{centre.x, centre.y, 0},
                .length_m = size_m.x,
                .width_m = size_m.y,
                .bottom_m = bottom_m,
                .top_m = top_m,
                .temperature_c = std::lerp(ambient_c, face.temperature_c, warmth),
                .is_person = true};
  };
  const double chin_m = std::max(ground_m, face.patch.centre.z - kHalfHeadM);
  Prop head = part({-0.095, 0}, {0.18, 0.18}, chin_m, face.patch.centre.z + kHalfHeadM, kHair);
  head.shape = Prop::Shape::cylinder;
  if (posture == Posture::sitting) {
    return {head, part({-0.11, 0}, {0.22, 0.44}, ground_m, chin_m, kClothes),
            part({0.45, 0.13}, {0.9, 0.15}, ground_m, ground_m + 0.15, kClothes),
            part({0.45, -0.13}, {0.9, 0.15}, ground_m, ground_m + 0.13, kClothes)};
  }
  return {head, part({-0.11, 0.42}, {0.24, 0.6}, ground_m, ground_m + 0.3, kClothes),
          part({0.25, 0.25}, {0.5, 0.09}, ground_m, ground_m + 0.09, kClothes),  // An arm.
          part({-0.14, 1.17}, {0.15, 0.9}, ground_m, ground_m + 0.16, kClothes),
          part({0.05, 1.17}, {0.15, 0.9}, ground_m, ground_m + 0.14, kClothes)};
}

std::vector<Prop> LegsUnder(const Prop& top, double diameter_m, double ground_m) {
  std::vector<Prop> legs;
  const Vec2 reach{(top.length_m - diameter_m) / 2, (top.width_m - diameter_m) / 2};
  for (const Vec2 corner : {Vec2{1, 1}, Vec2{1, -1}, Vec2{-1, 1}, Vec2{-1, -1}}) {
    legs.push_back(
        {.shape = Prop::Shape::cylinder,
         .centre = top.centre * Pose2{corner.x * reach.x, corner.y * reach.y, 0},
         .length_m = diameter_m,
         .width_m = diameter_m,
         .bottom_m = ground_m,
         .top_m = top.bottom_m,
         .surface = top.surface == Prop::Surface::black ? top.surface : Prop::Surface::plain});
  }
  return legs;
}

}  // namespace kelpie
