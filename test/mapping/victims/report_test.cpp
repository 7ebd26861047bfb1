// The responders' report and the league's objects file.

#include "mapping/report/report.hpp"

#include <catch2/catch.hpp>

#include "mapping/exports/league_objects.hpp"
#include "mapping/report/text.hpp"
#include "mapping/report/walking_routes.hpp"
#include "test/support/drawn_plan.hpp"
#include "test/support/drawn_terrain.hpp"

namespace kelpie {
namespace {

using Catch::Contains;

// The entrance is 1 m into a hall that a wall parts at x = 3. Its near door is at y = 0 and its
// far one at y = 4. The victim is on the wall beyond, straight ahead.
MissionResults TwoDoors(double near_door_m = 1.2) {
  MissionResults results{.name = "hall",
                         .map = test::DrawnPlan(8, 6)
                                    .Solid({4, 0}, {4.1, 6})
                                    .Open({4, 1 - near_door_m / 2}, {4.1, 1 + near_door_m / 2})
                                    .Open({4, 4.4}, {4.1, 5.6})
                                    .grid()};
  results.map.frame.origin = results.map.frame.origin - Vec2{1, 1};
  results.victims.victims = {{.id = 1,
                              .state = VictimState::confirmed,
                              .position = {7, 0, 0.5},
                              .first_seen_s = 72,
                              .temperature_c = 33,
                              .evidence = {"heat: 33.0 °C"},
                              .facing_rad = kPi,
                              .found_autonomously = true}};
  return results;
}

double RouteM(const MissionResults& results) { return PlanWalkingRoutes(results).at(1).length_m; }

TEST_CASE("The report says what was lost for good, and that the robot is not home") {
  MissionResults results = TwoDoors();
  results.pose = {.stamp_s = 100, .x = 0.5, .fix_stamp_s = 99.9};
  results.health.modules = {{.name = "front_laser"}};
  CHECK_THAT(FormatReport(results),
             !Contains("not home") && !Contains("at fault") && !Contains("was lost"));
  results.pose = {.stamp_s = 100, .x = 2.5, .y = -1, .fix_stamp_s = 8};
  results.health.modules[0].fault = "it has gone silent";
  CHECK_THAT(FormatReport(results), Contains("not home. It was last 2.5 m ahead, 1.0 m right") &&
                                        Contains("front_laser: it has gone silent") &&
                                        Contains("lost at 0&nbsp;min&nbsp;08&nbsp;s"));
}

TEST_CASE("The report never rounds a victim's uncertainty down") {
  MissionResults results = TwoDoors();
  results.victims.victims[0].uncertainty_m = 0.07F;
  CHECK_THAT(FormatReport(results), Contains("within 0.2 m"));
}

TEST_CASE("The walking route is straight where that is safe") {
  const WalkingRoute route = PlanWalkingRoutes(TwoDoors()).at(1);
  CHECK(route.length_m == Approx(6.6).margin(0.15));
  CHECK(route.narrowest_m == Approx(1.2).margin(0.06));
  CHECK(route.directions == std::vector<std::string>{"ahead 6.5\u00A0m"});
}

TEST_CASE("The walking route goes round a squeeze, a keep-out zone and a hot object") {
  MissionResults results = TwoDoors();
  SECTION("a squeeze") { results = TwoDoors(/*near_door_m=*/0.3); }
  SECTION("a zone") {
    results.annotations.keep_out_zones = {{.corners = {{2, -1}, {4, -1}, {4, 1}, {2, 1}}}};
  }
  SECTION("a hot object") {
    results.victims.victims.push_back({.id = 2,
                                       .state = VictimState::rejected,
                                       .position = {3, 0.6, 0.5},
                                       .temperature_c = 80,
                                       .facing_rad = -kPi / 2});
  }
  CHECK(RouteM(results) > 10);
}

TEST_CASE("The walking route goes round a high step, and warns where it cannot") {
  const int step_cells = GENERATE(25, 60);  // Across the near door, or across the hall.
  MissionResults results = TwoDoors();
  TerrainMap& terrain = results.terrain = test::DrawnTerrain(8, 6, [](Vec2) { return 0; });
  terrain.frame.origin = {-1, -1};
  for (int y = 0; y < step_cells; ++y)
    terrain.kinds[terrain.frame.Index({38, y})] = GroundKind::step;
  const bool has_way_round = step_cells < 60;
  CHECK((RouteM(results) > 10) == has_way_round);
  CHECK((FormatReport(results).find("crosses a high edge") == std::string::npos) == has_way_round);
}

TEST_CASE("A walking route that must climb rubble still keeps out of holes") {
  const double trench_end_m = GENERATE(3.0, 6.0);  // Before the near door, or across the hall.
  MissionResults results = TwoDoors();
  TerrainMap& terrain = results.terrain = test::DrawnTerrain(8, 6, [&](Vec2 at) {
    if (at.x > 1.5 && at.x < 2) return 0.3;
    return at.x > 3 && at.x < 4 && at.y < trench_end_m ? -0.5 : 0;
  });
  terrain.frame.origin = {-1, -1};
  const WalkingRoute route = PlanWalkingRoutes(results).at(1);
  CHECK(route.crosses_rubble);
  CHECK((route.short_by_m == 0) == (trench_end_m < 6));
  CHECK(std::ranges::none_of(
      route.path, [&](Vec2 at) { return at.x > 2 && at.x < 3 && at.y < trench_end_m - 1; }));
}

TEST_CASE("The walking route leads to the victim's side of a thin wall") {
  MissionResults results = TwoDoors();
  Victim& victim = results.victims.victims[0];
  victim.position = {3.05, 2, 0.5};
  CHECK(PlanWalkingRoutes(results).at(1).path.back().x < 3);
  victim.facing_rad = 0;
  CHECK(PlanWalkingRoutes(results).at(1).path.back().x > 3.1);
}

TEST_CASE("The report says so where no walking route is known") {
  MissionResults results = TwoDoors();
  results.annotations.keep_out_zones = {{.corners = {{0.6, -1}, {7, -1}, {7, 5}, {0.6, 5}}}};
  CHECK_THAT(FormatReport(results), Contains("No walking route is known"));
}

TEST_CASE("The report shows each victim with pictures, evidence, time and route") {
  MissionResults results = TwoDoors();
  results.pictures.pictures = {
      {.victim_id = 1, .thermal_jpeg = {'M', 'a'}, .color_jpeg = {'M', 'a', 'n', 255}}};
  results.heading.clock_marks = {{0, 14 * 3600}};
  const std::string page = FormatReport(results);
  for (const char* part :
       {"<b>1</b>confirmed victim<", "<h3>Victim 1</h3>", "base64,TWE=\"", "base64,TWFu/w==\"",
        "heat: 33.0 °C", "First seen at 14:01:12", "Walking route: 6."}) {
    CHECK_THAT(page, Contains(part));
  }
  CHECK_THAT(page, !Contains("http:") && !Contains("https:") && !Contains("<script"));
}

TEST_CASE("The report says what was not searched and why, also where the search never ended") {
  MissionResults results = TwoDoors();
  std::ranges::fill_n(results.map.cells.end() - 40 * results.map.frame.width,
                      40 * results.map.frame.width, kUnknownCell);
  results.co2_spots.spots = {{.excess_ppm = 111, .victim_id = 1}, {.excess_ppm = 222}};
  const std::string unfinished = FormatReport(results);
  CHECK_THAT(unfinished,
             Contains("has not completed a search") && Contains("No wall has been searched"));
  CHECK_THAT(unfinished, Contains("unmapped space: the robot was not taken there"));
  CHECK_THAT(unfinished, Contains("goes on beyond this map"));
  CHECK_THAT(FormatReport(TwoDoors()), !Contains("goes on beyond this map"));
  CHECK_THAT(unfinished, Contains("222 ppm") && !Contains("111 ppm"));

  results.status.end_reason = "time is running out";
  results.status.unsearched = {
      {.position = {2, -0.5}, .extent_m = 3, .reason = "unseen wall: too far"}};
  CHECK_THAT(FormatReport(results),
             Contains("search ended: time is running out") &&
                 Contains("2.0 m ahead, 0.5 m right</td><td>3.0 m</td><td>unseen wall: too far"));
}

TEST_CASE("Text from codes, notes and names stays text in the page") {
  const std::string markup = "<i a='1' b=\"2\">{}&";
  MissionResults results = TwoDoors();
  results.name = results.heading.robot = results.status.end_reason = markup;
  results.annotations.notes = {{.id = 1, .text = markup}};
  results.codes.codes = {{.id = 1, .kind = markup, .text = markup}};
  results.victims.victims[0].evidence = {markup};
  results.status.unsearched = {{.reason = markup}};
  CHECK_THAT(FormatReport(results),
             !Contains("<i ") && Contains("&#60;i a=&#39;1&#39; b=&#34;2&#34;&#62;{}&#38;"));
  CHECK(HtmlText("Küche 出口\r\n\x01\xC3(\xED\xA0\x80") ==
        "Küche 出口\n\uFFFD\uFFFD(\uFFFD\uFFFD\uFFFD");
}

TEST_CASE("Text stays text in a spreadsheet") {
  CHECK(CsvText("room 4, \"left\"") == "\"room 4, \"\"left\"\"\"");
  CHECK(CsvText("two\nlines") == "\"two lines\"");
  CHECK(CsvText("a;=1+1") == "\"a;'=1+1\"");
  for (const std::string formula : {"=1+1", "+1", "-1", "@A1", " =1"}) {
    CHECK(CsvText(formula) == "\"'" + formula + "\"");
  }
  CHECK(CsvText("\t=1") == "\"' =1\"");
}

TEST_CASE("The objects file has the league's name, heading and rows") {
  MissionResults results = TwoDoors();
  results.victims.victims.push_back({.id = 2, .state = VictimState::possible});
  results.codes.codes = {
      {.kind = "tag36h11", .text = "7", .position = {1, -2, 0.6}, .first_seen_s = 5},
      {.kind = "tag36h11", .text = "7", .first_seen_s = 9},
      {.kind = "qr", .text = "=A1", .first_seen_s = 130, .found_autonomously = true}};
  constexpr std::int64_t kStart = 1783001100;  // 2026-07-02 14:05:00
  results.heading = {.robot = "rover1",
                     .team = "Example/ Team",
                     .country = "Norway",
                     .mission = "Prelim1",
                     .clock_marks = {{0, kStart}, {100, kStart + 600}}};
  const NamedFile file = LeagueObjects(results);
  CHECK(file.name == "RoboCup2026-ExampleTeam-Prelim1-14-05-00-pois.csv");
  CHECK(file.bytes == R"("pois"
"1.3"
"Example/ Team"
"Norway"
"2026-07-02"
"14:05:00"
"Prelim1"
detection,time,type,name,x,y,z,robot,mode
1,14:05:05,"ar_code","7",1.0000,-2.0000,0.6000,"rover1",T
2,14:06:12,"heat_sig","1",7.0000,0.0000,0.5000,"rover1",A
3,14:15:30,"ar_code","'=A1",0.0000,0.0000,0.0000,"rover1",A
)");
}

}  // namespace
}  // namespace kelpie
