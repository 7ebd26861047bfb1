#include <catch2/catch.hpp>

#include "behaviors/lattice/force_angle.hpp"
#include "behaviors/lattice/rough_route.hpp"
#include "schemas/support/random.hpp"
#include "test/behaviors/cluttered_plan.hpp"
#include "test/support/drawn_terrain.hpp"
#include "test/support/exact_lattice_search.hpp"

namespace kelpie {
namespace {

// A square of 0.5 m with its weight 0.25 m up, turned as a whole.
double MeasureOfSquare(const Stance& stance, Vec3 weight = {0, 0, 0.25}) {
  const Pose3 body = Pose3::Of({}, stance);
  const std::vector<Vec3> corners{body * Vec3{0.25, 0.25, 0}, body * Vec3{-0.25, 0.25, 0},
                                  body * Vec3{-0.25, -0.25, 0}, body * Vec3{0.25, -0.25, 0}};
  return ForceAngle(corners, body * weight);
}

TEST_CASE("Force-angle values agree with cases worked out by hand") {
  // Level: 45° to each edge, which the weight passes at 0.25 m.
  CHECK(MeasureOfSquare({}) == Approx(0.785398 * 0.25));
  // Rolled by 15°: 30° are left, and the lever of 0.35355 m passes at half its length.
  CHECK(MeasureOfSquare({.roll_rad = Radians(15)}) == Approx(0.523599 * 0.176777));
  CHECK(MeasureOfSquare({.pitch_rad = Radians(-15)}) == Approx(0.523599 * 0.176777));
  CHECK(MeasureOfSquare({.roll_rad = Radians(45)}) == Approx(0).margin(1e-12));
  CHECK(MeasureOfSquare({.roll_rad = Radians(75)}) == Approx(-0.523599 * 0.176777));
  // The weight 0.15 m forward: atan(0.1 / 0.25) to the front edge, at 0.1 m.
  CHECK(MeasureOfSquare({}, {0.15, 0, 0.25}) == Approx(0.380506 * 0.1));
  // The weight 0.2 m to the left, pitched by 10°: only cos 10° of it acts across the left edge.
  CHECK(MeasureOfSquare({.pitch_rad = Radians(10)}, {0, 0.2, 0.25}) ==
        Approx(0.197396 * 0.05 * 0.984808));
}

TEST_CASE("Set down on a slope, the robot pitches along it and rolls across it") {
  const GroundModel ground(
      test::DrawnTerrain(3, 3, [](Vec2 at) { return 0.3 * at.x + 0.005 - 1e-9; }), {}, {});
  const Poise along = ground.SetDownAt({1.5, 1.5, 0});
  const Poise across = ground.SetDownAt({1.5, 1.5, -kPi / 2});
  CHECK(along.stance.pitch_rad == Approx(-std::atan(0.3)));
  CHECK(across.stance.roll_rad == Approx(std::atan(0.3)));
  // 28.3° are left of 45°.
  CHECK(along.margin == Approx(28.3008 * std::sin(Radians(28.3008)) / (45 * std::sqrt(0.5))));
  CHECK(across.margin == Approx(along.margin));
  CHECK(ground.RiskAt({1.5, 1.5, -kPi / 2}) > 2 * ground.RiskAt({1.5, 1.5, 0}));
}

TEST_CASE("A step that the base climbs is a risk, and the brink of a pit is forbidden") {
  const auto edge = [](double height_m) {
    return GroundModel(test::DrawnTerrain(3, 3, [=](Vec2 at) { return at.x > 1.5 ? height_m : 0; }),
                       {}, {});
  };
  const GroundModel step = edge(0.13);
  for (int cm = 130; cm < 155; ++cm) {
    CHECK(step.RiskAt({0.01 * cm, 1.5, 0}) > 1);
    CHECK(std::isfinite(step.RiskAt({0.01 * cm, 1.5, 0})));
  }
  CHECK(step.RiskAt({1, 1.5, 0}) == 1);
  CHECK(edge(-0.6).RiskAt({1.15, 1.5, 0}) == Approx(1));
  CHECK(std::isinf(edge(-0.6).RiskAt({1.5, 1.5, 0})));
}

TEST_CASE("Each path of ARA star keeps its bound, and the last is the best there is") {
  Random random(GENERATE(1, 2, 3));
  const Vec2 hill{random.Uniform(2, 3), random.Uniform(1, 3)};
  const GroundModel ground(
      test::DrawnTerrain(5, 4,
                         [&](Vec2 at) { return std::max(0.0, 0.3 * (1.6 - Distance(at, hill))); }),
      {}, {});
  const Grid map = test::DrawnPlan(5, 4).Solid({3.5, 0}, {3.6, random.Uniform(1, 2.5)}).grid();
  const CostMap costs(map, Area::Of(map.frame), {}, {0.6, 2}, {});
  Lattice lattice(costs, ground, {0.6, 2, 1}, {4.3, 0.7});
  const double exact_m = test::ExactCostM(lattice);

  AraStar search(lattice);
  std::vector<double> costs_m;
  for (const double inflation : {8.0, 3.0, 1.5, 1.0}) {
    const LatticePath path = search.Improve(inflation, 1'000'000).value();
    CHECK(path.bound <= inflation);
    CHECK(path.cost_m <= path.bound * exact_m + 1e-9);
    CHECK(Distance(path.poses.back().position(), {4.3, 0.7}) < 0.15);
    costs_m.push_back(path.cost_m);
  }
  CHECK(costs_m.front() > exact_m + 0.01);
  CHECK(costs_m.back() == Approx(exact_m));
}

TEST_CASE("On any ground a lattice path exists if one can, keeps its bound, and never tips") {
  int paths = 0;
  for (int seed = 1; seed <= 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Grid map = test::ClutteredPlan(random);
    const Vec2 hill{random.Uniform(2.4, 3.6), random.Uniform(1, 3)};
    const double gradient = random.Uniform(0.2, 1);
    const auto height_m = [&](Vec2 at) {
      return std::max(0.0, gradient * (1 - Distance(at, hill)));
    };
    const GroundModel ground(test::DrawnTerrain(6, 4, height_m), {}, {});
    const CostMap costs(map, Area::Of(map.frame), {}, test::kClutterStart, {});
    const Pose2 start{test::kClutterStart.x, test::kClutterStart.y, random.Uniform(-kPi, kPi)};
    const LatticeOptions options{.improving_expansions = random.Index(2000)};

    Lattice lattice(costs, ground, start, test::kClutterGoal);
    const double exact_m = test::ExactCostM(lattice);
    const std::optional<LatticePath> path =
        PlanOnLattice(costs, ground, start, test::kClutterGoal, options);
    REQUIRE(path.has_value() == std::isfinite(exact_m));
    if (!path) continue;
    ++paths;
    CHECK(lattice.Estimate(lattice.start()) <= exact_m + 1e-9);
    CHECK(path->cost_m >= exact_m - 1e-9);
    CHECK(path->cost_m <= path->bound * exact_m + 1e-9);
    CHECK(path->bound <= options.first_inflation);
    CHECK(std::ranges::all_of(path->poses, [&](const Pose2& pose) {
      return costs.IsPassable(costs.frame().CellAt(pose.position())) &&
             ground.SetDownAt(pose).margin > 0;
    }));
  }
  CHECK(paths >= 6);
}

TEST_CASE("The lattice has no path over a ridge that would tip the robot") {
  const auto [gradient, passable] = GENERATE(table<double, bool>({{0.35, true}, {0.9, false}}));
  const GroundModel ground(
      test::DrawnTerrain(
          5, 2,
          [rise = gradient](Vec2 at) { return std::max(0.0, rise * (1 - std::abs(at.x - 2.5))); }),
      {}, {});
  const Grid map = test::DrawnPlan(5, 2).grid();
  const CostMap costs(map, Area::Of(map.frame), {}, {0.6, 1}, {});
  CHECK(PlanOnLattice(costs, ground, {0.6, 1, 0}, {4.4, 1}, {}).has_value() == passable);
}

}  // namespace
}  // namespace kelpie
