#include "behaviors/mission/endurance.hpp"

#include "mapping/paths/polyline.hpp"

namespace kelpie {

namespace {

constexpr double kSameDelayM = 1.5;

}  // namespace

void EnduranceOptions::Declare(Options options) {
  options.Number(
      "minutes", minutes, {0, 1440},
      "Be home within this time; 0 takes the arena's, and on a real robot means no limit");
  options.Number("cruise_share", cruise_share, {0.05, 1},
                 "Mean speed on the way home, of top speed");
  options.Number("reserve_s", reserve_s, {0, 3600}, "Time to spare at home");
  options.Number("battery_reserve", battery_reserve, {0, 0.9}, "Charge to spare at home");
}

std::optional<std::string> Endurance::MustReturn(const MissionInputs& inputs, double elapsed_s) {
  NoteDelay(inputs);
  const double time_left_s = options_.minutes > 0 ? 60 * options_.minutes - elapsed_s : INFINITY;
  const double battery_left_s = BatteryLeftS(inputs);
  const double left_s = std::min(time_left_s, battery_left_s);

  // The way home grows no faster than the robot drives, so it seldom has to be planned.
  const auto longest_m = [&] {
    return way_home_m_->value + top_speed_mps_ * (inputs.now_s - way_home_m_->stamp_s);
  };
  if (way_home_m_ && NeededS(longest_m()) < left_s) return std::nullopt;
  // Blocked spots will be gone by then, and so may a false step that closes the only way.
  const std::vector<KeepOutZone>& zones = inputs.hazards.keep_out_zones;
  std::optional<double> way_m = WayHomeM(inputs, {.keep_out_zones = zones,
                                                  .terrain = inputs.hazards.terrain,
                                                  .unmapped = inputs.hazards.unmapped});
  if (!way_m) way_m = WayHomeM(inputs, {.keep_out_zones = zones});
  if (way_m) way_home_m_ = {inputs.now_s, *way_m};
  if (!way_home_m_) way_home_m_ = {inputs.now_s, Length(inputs.robot.position())};
  if (NeededS(longest_m()) < left_s) return std::nullopt;
  return time_left_s <= battery_left_s ? "time is running out" : "the battery is running low";
}

// Time is lost wherever the robot, with people about, falls short of its cruising speed.
void Endurance::NoteDelay(const MissionInputs& inputs) {
  const Vec2 robot = inputs.robot.position();
  const std::optional<StampedPose> last = std::exchange(last_, {{inputs.now_s, inputs.robot}});
  if (!last || !inputs.PeopleWalkNear(robot, kSameDelayM)) return;
  constexpr double kLongestCycleS = 2;  // Beyond that the search was interrupted.
  const double cruise_mps = options_.cruise_share * top_speed_mps_;
  const double lost_s = std::min(kLongestCycleS, inputs.now_s - last->stamp_s) -
                        Distance(robot, last->pose.position()) / cruise_mps;
  auto delay = std::ranges::find_if(
      delays_, [&](const Delay& known) { return Distance(known.place, robot) < kSameDelayM; });
  if (delay == delays_.end()) delay = delays_.insert(delay, {robot});
  constexpr double kLongestPassageS = 60;  // More than that is several tries, or a search there.
  delay->lost_s = std::clamp(delay->lost_s + lost_s, 0.0, kLongestPassageS);
}

double Endurance::DelayAlongS(std::span<const Vec2> path) const {
  double lost_s = 0;
  for (const Delay& delay : delays_) {
    const auto is_there = [&](Vec2 place) { return Distance(place, delay.place) < kSameDelayM; };
    if (std::ranges::any_of(path, is_there)) lost_s += delay.lost_s;
  }
  return lost_s;
}

double Endurance::BatteryLeftS(const MissionInputs& inputs) {
  constexpr double kLeastDrop = 0.02;  // A smaller one says more about the gauge than the battery.
  const double charge = inputs.battery_charge;
  if (charge < 0) return INFINITY;
  if (charge <= options_.battery_reserve) return 0;
  if (!first_charge_ || charge > first_charge_->value) first_charge_ = {inputs.now_s, charge};
  const double drop = first_charge_->value - charge;
  if (drop < kLeastDrop) return INFINITY;
  return (charge - options_.battery_reserve) / drop * (inputs.now_s - first_charge_->stamp_s);
}

double Endurance::NeededS(double way_home_m) const {
  constexpr double kMostReserveSPerMinute = 10;  // A short mission cannot spare the whole reserve.
  const double reserve_s =
      options_.minutes > 0 ? std::min(options_.reserve_s, kMostReserveSPerMinute * options_.minutes)
                           : options_.reserve_s;
  return way_home_m / (options_.cruise_share * top_speed_mps_) + reserve_s;
}

std::optional<double> Endurance::WayHomeM(const MissionInputs& inputs,
                                          const Hazards& hazards) const {
  constexpr double kNearHomeM = 1;
  const Vec2 robot = inputs.robot.position();
  const CostMap costs(inputs.map, inputs.WholeMap(), hazards, robot, danger_);
  std::vector<Cell> home;
  const int reach = static_cast<int>(kNearHomeM / 2 / costs.frame().resolution_m);
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) home.push_back(costs.frame().CellAt({}) + Cell{x, y});
  }
  const Cell own = costs.frame().CellAt(robot);
  const std::vector<Vec2> path = CostField(costs.frame(), costs.danger(), home, own).Descend(own);
  if (path.empty()) return std::nullopt;
  return LengthOf(path) + kNearHomeM / 2 +
         options_.cruise_share * top_speed_mps_ * DelayAlongS(path);
}

}  // namespace kelpie
