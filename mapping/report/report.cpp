#include "mapping/report/report.hpp"

#include <algorithm>

#include <fmt/chrono.h>
#include <fmt/format.h>

#include "mapping/exports/ground_hazards.hpp"
#include "mapping/report/map_drawing.hpp"
#include "mapping/report/report_style.hpp"
#include "mapping/report/text.hpp"
#include "mapping/report/walking_routes.hpp"
#include "mapping/victims/internal/stated_distance.hpp"
#include "schemas/messages/coverage.hpp"

namespace kelpie {
namespace {

// Right-to-left marks in a stranger's text must not reorder ours.
std::string Quoted(std::string_view text) { return "<bdi>" + HtmlText(text) + "</bdi>"; }

std::string PlaceInWords(Vec2 place) {
  return fmt::format("{:.1f} m {}, {:.1f} m {}", std::abs(place.x), place.x < 0 ? "back" : "ahead",
                     std::abs(place.y), place.y < 0 ? "right" : "left");
}

std::string Tally(std::ptrdiff_t count, std::string_view noun) {
  return fmt::format("<b>{}</b>{}{}", count, noun, count == 1 ? "" : "s");
}

std::string Figure(const Bytes& jpeg, std::string_view caption) {
  if (jpeg.empty()) return "";
  return fmt::format(
      "<figure><img alt='{0}' "
      "src=\"data:image/jpeg;base64,{1}\"><figcaption>{0}</figcaption></figure>",
      caption, Base64(jpeg));
}

std::string RouteInWords(const WalkingRoute& route) {
  constexpr double kRoomyM = 1.5;
  std::string words = fmt::format("<p><b>Walking route: {:.1f} m</b>", route.length_m);
  if (route.narrowest_m < kRoomyM) words += fmt::format(", narrowest {:.1f} m", route.narrowest_m);
  if (!route.directions.empty()) {
    words += fmt::format(". From the entrance: {}", fmt::join(route.directions, ", "));
  }
  words += ".</p>";
  if (route.crosses_rubble) {
    words += "<p class='warning'>The route crosses a high edge, rubble or a low beam.</p>";
  }
  if (route.short_by_m == 0) return words;
  return words + fmt::format(
                     "<p class='warning'>The route ends {:.1f} m short: the rest is too "
                     "narrow, a hole, unmapped or marked to keep out.</p>",
                     route.short_by_m);
}

// Each section adds the pins that it speaks of, so the map is drawn last.
class ReportWriter {
 public:
  explicit ReportWriter(const MissionResults& results)
      : results_(results),
        ground_(results.terrain, results.trajectory),
        plan_(SurveyPlan::Of(results)),
        routes_(PlanWalkingRoutes(results)) {
    const MissionStatus& status = results.status;
    gaps_ = !status.end_reason.empty()
                ? status.unsearched
                : plan_.Gaps(status.elapsed_s > 0 ? "the search had not finished"
                                                  : "the robot was not taken there");
  }

  std::string Page() {
    std::string sections = Breath();
    sections += Hazards();
    sections += Gaps();
    sections += Notes();
    sections += Codes();
    sections += Dismissed();
    pins_.push_back({"entrance"});
    std::string victims = Cards(VictimState::confirmed, "Victims");
    victims += Cards(VictimState::possible, "Possible victims, not verified");

    std::vector<std::vector<Vec2>> paths;
    paths.reserve(routes_.size());
    for (const auto& [id, route] : routes_) paths.push_back(route.path);
    return fmt::format(
        "<!doctype html>\n<html lang='en'><head><meta charset='utf-8'>"
        "<meta name='viewport' content='width=device-width, initial-scale=1'>"
        "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; img-src data:; "
        "style-src 'unsafe-inline'\">\n<title>Search report: {}</title><style>{}</style></head>\n"
        "<body>{}{}<figure>{}{}</figure>\n{}{}</body></html>\n",
        HtmlText(results_.name), kReportStyle, drawing_.Definitions(ground_, results_.annotations),
        Summary(), drawing_.WholeView(paths, pins_), MapLegend(), victims, sections);
  }

 private:
  std::ptrdiff_t Count(VictimState state) const {
    return std::ranges::count(results_.victims.victims, state, &Victim::state);
  }

  std::string Time(double stamp_s) const {
    if (!results_.heading.clock_marks.empty()) {
      return fmt::format("{:%H:%M:%S}", LocalTime(results_.heading, stamp_s));
    }
    const auto [minutes, seconds] = std::div(static_cast<int>(stamp_s), 60);
    return fmt::format("{}&nbsp;min&nbsp;{:02}&nbsp;s", minutes, seconds);
  }

  // Rounded down: 100 % must mean all.
  std::string ShareSearched() const {
    const std::vector<std::uint8_t>& cells = results_.coverage.cells;
    const auto searched = std::ranges::count(cells, kSurfaceSearched);
    const auto all = searched + std::ranges::count_if(cells, IsUnsearched);
    return fmt::format("{} %", all == 0 ? 0 : 100 * searched / all);
  }

  // A high share of the mapped walls says nothing of the rooms that are not on the map.
  std::string_view UnmappedWarning() const {
    constexpr double kDoorM = 0.6;
    const bool leads_on = std::ranges::any_of(gaps_, [](const Unsearched& gap) {
      return gap.reason.starts_with("unmapped") && gap.extent_m >= kDoorM;
    });
    return leads_on ? "<p class='warning'>The building goes on beyond this map, and more people "
                      "may be there.</p>"
                    : "";
  }

  // What did not work when the record ends, which may be why it ends.
  std::string FaultWarnings() const {
    constexpr double kLostAfterS = 3;
    std::string warnings;
    for (const ModuleHealth& module : results_.health.modules) {
      if (module.fault.empty()) continue;
      warnings += fmt::format("<p class='warning'>Still at fault at the end: {}: {}.</p>",
                              HtmlText(module.name), HtmlText(module.fault));
    }
    const std::optional<Pose>& pose = results_.pose;
    if (pose && pose->stamp_s - pose->fix_stamp_s > kLostAfterS) {
      warnings += fmt::format(
          "<p class='warning'>The laser or the mapper was lost at {} and did not come back. "
          "Nothing was mapped from then on.</p>",
          Time(std::max(0.0, pose->fix_stamp_s)));
    }
    return warnings;
  }

  std::string AwayWarning() const {
    constexpr double kHomeM = 1;
    if (!results_.pose || Length(InMap(*results_.pose).position()) <= kHomeM) return "";
    return fmt::format("<p class='warning'>The robot is not home. It was last {}.</p>",
                       PlaceInWords(InMap(*results_.pose).position()));
  }

  std::string Summary() const {
    const MissionHeading& heading = results_.heading;
    const std::string when =
        heading.clock_marks.empty()
            ? "Times count from the robot's start."
            : fmt::format("Started {:%Y-%m-%d %H:%M}, local time.", LocalTime(heading, 0));
    const std::string& end_reason = results_.status.end_reason;
    return fmt::format(
        "<h1>Search report: {}</h1><p class='quiet'>{}{} Places are measured from the entrance, "
        "where the robot started, facing up the page.</p>\n<div class='counts'>"
        "<a class='urgent' href='#confirmed'>{}</a>"
        "<a href='#possible'>{}</a>"
        "<a href='#gaps'>{} not searched</a>"
        "<a href='#gaps'><b>{}</b>of mapped walls searched</a></div>{}{}\n",
        Quoted(results_.name), heading.robot.empty() ? "" : "Robot " + Quoted(heading.robot) + ". ",
        when, Tally(Count(VictimState::confirmed), "confirmed victim"),
        Tally(Count(VictimState::possible), "possible victim"), Tally(std::ssize(gaps_), "place"),
        ShareSearched(),
        end_reason.empty() ? "<p class='warning'>The robot has not completed a search.</p>"
                           : "<p>Why the search ended: " + HtmlText(end_reason) + ".</p>",
        FaultWarnings() + AwayWarning() + std::string(UnmappedWarning()));
  }

  std::string Cards(VictimState state, std::string_view title) {
    const std::string_view look = msg::EnumNameVictimState(state);
    std::string cards;
    for (const Victim& victim : results_.victims.victims) {
      if (victim.state != state) continue;
      cards += Card(victim, pins_.emplace_back(Pin{look, std::to_string(victim.id),
                                                   victim.position.xy(), FacingOf(victim)}));
    }
    if (cards.empty() && state != VictimState::confirmed) return "";
    return fmt::format("<h2 id='{}'>{}</h2>\n{}", look, title,
                       cards.empty() ? "<p>Nobody has been confirmed.</p>" : cards);
  }

  std::string Card(const Victim& victim, const Pin& pin) const {
    const bool is_confirmed = victim.state == VictimState::confirmed;
    const auto route = routes_.find(victim.id);
    const bool has_route = route != routes_.end();
    std::string evidence;
    for (const std::string& line : victim.evidence) evidence += "<li>" + HtmlText(line) + "</li>";
    const std::vector<VictimPicture>& album = results_.pictures.pictures;
    const auto page = std::ranges::find(album, victim.id, &VictimPicture::victim_id);
    const std::string pictures = page == album.end() ? "<p class='quiet'>There is no picture.</p>"
                                                     : Figure(page->color_jpeg, "Camera") +
                                                           Figure(page->thermal_jpeg, "Heat");
    return fmt::format(
        "<section class='victim'><div><h3>{} {}</h3>"
        "<p>{}{}; within {:.1f} m. First seen at {}{}.</p>{}<ul>{}</ul>"
        "<div class='pictures'>{}</div></div><figure>{}</figure></section>\n",
        is_confirmed ? "Victim" : "Possible victim", victim.id, PlaceInWords(victim.position.xy()),
        victim.position.z == 0 ? "" : fmt::format(", {:.1f} m up", victim.position.z),
        ReportedWithinM(victim), Time(victim.first_seen_s),
        is_confirmed ? ", confirmed at " + Time(victim.decided_s) : "",
        has_route ? RouteInWords(route->second)
                  : "<p class='warning'>No walking route is known: the way is blocked, unmapped or "
                    "marked to keep out.</p>",
        evidence, pictures,
        drawing_.CloseView(has_route ? route->second.path : std::vector<Vec2>{},
                           std::array{Pin{"entrance"}, pin}));
  }

  // One row of a table of places. `label` is also that of its pin, where `look` is not empty.
  std::string Row(std::string_view look, const std::string& label, Vec2 place,
                  std::string_view detail, std::string_view text) {
    if (!look.empty()) pins_.push_back({look, label, place});
    return fmt::format("<tr><td><b>{}</b></td><td>{}</td><td>{}</td><td>{}</td></tr>\n", label,
                       PlaceInWords(place), detail, text);
  }

  static std::string Table(std::string_view detail, std::string_view text, std::string_view rows) {
    if (rows.empty()) return "";
    return fmt::format(
        "<table><thead><tr><th></th><th>Where</th><th>{}</th><th>{}</th></tr></thead>\n{}"
        "</table>\n",
        detail, text, rows);
  }

  static std::string Section(std::string_view title, const std::string& body) {
    return body.empty() ? "" : fmt::format("<h2>{}</h2>{}", title, body);
  }

  // All gaps are drawn and listed, but a pin for each would hide the map.
  bool HasRoomForPin(Vec2 place) const {
    constexpr std::size_t kMostPins = 30;
    return pins_.size() < kMostPins && std::ranges::none_of(pins_, [&](const Pin& pin) {
             return Distance(pin.place, place) < drawing_.PinWidthM();
           });
  }

  std::string Gaps() {
    std::string rows;
    for (std::size_t i = 0; i < gaps_.size(); ++i) {
      rows += Row(HasRoomForPin(gaps_[i].position) ? "gap" : "", fmt::format("U{}", i + 1),
                  gaps_[i].position, fmt::format("{:.1f} m", gaps_[i].extent_m),
                  HtmlText(gaps_[i].reason));
    }
    return fmt::format(
        "<h2 id='gaps'>NOT searched</h2>{}<p>The robot searches the surfaces that it can see from "
        "the floor. It has not seen behind closed doors or glass, inside or on top of furniture, "
        "or "
        "anything that is grey on the map.{}</p>{}",
        results_.coverage.cells.empty() ? "<p class='warning'>No wall has been searched for "
                                          "people: there was no thermal picture.</p>"
                                        : "",
        rows.empty() ? " It knows of no other gap." : "", Table("Length", "Why", rows));
  }

  std::string Breath() {
    std::string rows;
    int number = 0;
    for (const Co2Spot& spot : results_.co2_spots.spots) {
      if (spot.victim_id != 0) continue;
      rows += Row("breath", fmt::format("B{}", ++number), spot.position, Time(spot.stamp_s),
                  fmt::format("{:.0f} ppm above the building's air: someone may be hidden nearby",
                              spot.excess_ppm));
    }
    return Section("Raised CO2 with nobody found", Table("Time", "Reading", rows));
  }

  std::string Hazards() {
    std::string rows;
    int number = 0;
    for (const GroundHazards::Hole& hole : ground_.holes()) {
      rows += Row("drop", fmt::format("D{}", ++number), hole.centre, "",
                  fmt::format("hole or drop, {:.1f} m long and at least {:.1f} m deep",
                              hole.length_m, hole.depth_m));
    }
    for (const Victim& victim : results_.victims.victims) {
      if (!IsHotObject(victim)) continue;
      rows +=
          Row("hot", fmt::format("H{}", victim.id), victim.position.xy(), Time(victim.first_seen_s),
              fmt::format("hot object, {:.0f} °C or more", victim.temperature_c));
    }
    for (const KeepOutZone& zone : results_.annotations.keep_out_zones) {
      Vec2 middle;
      for (const Vec2 corner : zone.corners)
        middle = middle + 1.0 / std::ssize(zone.corners) * corner;
      rows += Row("", "", middle, Time(zone.stamp_s),
                  "the operator's keep-out zone, hatched on the map");
    }
    return Section("Hazards", Table("Time", "What", rows));
  }

  std::string Notes() {
    std::string rows;
    for (const Note& note : results_.annotations.notes) {
      rows += Row("note", fmt::format("N{}", note.id), note.position, Time(note.stamp_s),
                  Quoted(note.text));
    }
    return Section("The operator's notes", Table("Time", "Note", rows));
  }

  std::string Codes() {
    std::string rows;
    for (const MappedCode& code : results_.codes.codes) {
      rows += Row("code", fmt::format("C{}", code.id), code.position.xy(), Time(code.first_seen_s),
                  (code.kind == "qr" ? "QR code: " : "AprilTag ") + Quoted(code.text));
    }
    return Section("Codes on the walls", Table("Time", "Text", rows));
  }

  std::string Dismissed() {
    std::string rows;
    for (const Victim& victim : results_.victims.victims) {
      if (victim.state != VictimState::rejected || IsHotObject(victim)) continue;
      rows += Row("", std::to_string(victim.id), victim.position.xy(), Time(victim.decided_s),
                  HtmlText(fmt::format("{}", fmt::join(victim.evidence, "; "))));
    }
    return Section("Rejected by the operator", Table("Time", "Evidence", rows));
  }

  const MissionResults& results_;
  GroundHazards ground_;
  SurveyPlan plan_;
  MapDrawing drawing_{plan_};
  std::map<std::uint32_t, WalkingRoute> routes_;
  std::vector<Unsearched> gaps_;
  std::vector<Pin> pins_;  // Later ones lie on top.
};

}  // namespace

std::string FormatReport(const MissionResults& results) { return ReportWriter(results).Page(); }

}  // namespace kelpie
