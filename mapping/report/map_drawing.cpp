#include "mapping/report/map_drawing.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "mapping/paths/cost_map.hpp"
#include "mapping/paths/polyline.hpp"

namespace kelpie {
namespace {

// The height of a letter, in a view that fills a page.
double PageLetter(Vec2 size) {
  constexpr double kLettersAcross = 56;
  return std::max(size.x, 1.1 * size.y) / kLettersAcross;
}

// A pin's outline, about the origin, for letters one unit high. Shapes differ as well as colours,
// so that a black-and-white print can be read.
std::string PinShape(std::string_view look) {
  if (look == "entrance") return "<path d='M0-1.1L.9.8L0 .35L-.9.8z'/>";
  if (look == "hot") return "<path d='M0-1.5L1.4.8H-1.4z'/>";
  if (look == "drop") return "<path d='M0 1.5L1.4-.8H-1.4z'/>";
  if (look == "breath") return "<path d='M0-1.2L1.3 0L0 1.2L-1.3 0z'/>";
  if (look == "confirmed" || look == "possible") return "<circle r='1'/>";
  return "<rect x='-1.1' y='-.6' width='2.2' height='1.2' rx='.15'/>";
}

// The cells that `belong`, as SVG path data in units of one cell, with +x up.
template <class Value, class Belongs>
std::string PathOfCells(const GridFrame& frame, const std::vector<Value>& cells, Belongs belongs) {
  std::string path;
  for (int y = 0; y < frame.height; ++y) {
    const auto row = cells.begin() + frame.Index({0, y});
    const auto end = row + frame.width;
    for (auto from = std::find_if(row, end, belongs); from != end;) {
      const auto to = std::find_if_not(from, end, belongs);
      fmt::format_to(std::back_inserter(path), "M{0} {1}h1v{2}h-1z", frame.height - 1 - y, end - to,
                     to - from);
      from = std::find_if(to, end, belongs);
    }
  }
  return path;
}

}  // namespace

std::string MapLegend() {
  const auto entry = [](std::string_view drawing, std::string_view meaning) {
    return fmt::format("<span><svg viewBox='-1.6 -1.6 3.2 3'>{}</svg>{}</span>", drawing, meaning);
  };
  const auto pin = [&](std::string_view look, std::string_view letter, std::string_view meaning) {
    return entry(
        fmt::format("<g class='pin {}'>{}<text>{}</text></g>", look, PinShape(look), letter),
        meaning);
  };
  const auto line = [&](std::string_view look, std::string_view meaning) {
    return entry(fmt::format("<path class='{}' style='stroke-width:.6' d='M-1.3 0h2.6'/>", look),
                 meaning);
  };
  const auto patch = [&](std::string_view look, std::string_view meaning) {
    return entry(fmt::format("<path class='{}' d='M-1-1h2v2h-2z'/>", look), meaning);
  };
  return "<figcaption class='legend'>" + pin("entrance", "", "entrance, facing in") +
         pin("confirmed", "", "victim") + pin("possible", "", "possible victim") +
         line("route", "walking route") + patch("hole", "hole or drop") +
         patch("rubble", "high edge, rubble or low beam") + line("unseen", "wall not searched") +
         line("opening", "opening to unmapped space (grey)") + pin("gap", "U", "not searched") +
         pin("breath", "B", "unexplained breath") + pin("hot", "H", "hot object") +
         pin("note", "N", "note") + pin("code", "C", "code") +
         entry("<path class='keep-out' style='stroke-width:.2' d='M-1-1h2v2h-2zM-1 1l2-2'/>",
               "keep out") +
         "</figcaption>";
}

// One unit is one cell of the plan.
Vec2 MapDrawing::OnPaper(Vec2 place) const {
  const Vec2 cells = 1 / plan_.frame.resolution_m * (place - plan_.frame.origin);
  return {plan_.frame.height - cells.y, plan_.frame.width - cells.x};
}

std::string MapDrawing::Outline(SurveyPlan::Kind first, SurveyPlan::Kind last) const {
  return PathOfCells(plan_.frame, plan_.kinds,
                     [&](std::uint8_t kind) { return kind >= first && kind <= last; });
}

// On their own cells, so that a thin trench shows however coarse the plan is.
std::string MapDrawing::HazardLayer(const GroundHazards& hazards) const {
  if (hazards.cells().empty()) return "";
  const GridFrame& frame = hazards.frame();
  const auto path_of = [&](GroundHazard wanted) {
    return PathOfCells(frame, hazards.cells(),
                       [&](GroundHazard hazard) { return hazard == wanted; });
  };
  const Vec2 top_left =
      OnPaper(frame.origin + frame.resolution_m * Vec2{1.0 * frame.width, 1.0 * frame.height});
  return fmt::format(
      "<g transform='translate({:.2f} {:.2f}) scale({:.4f})'>"
      "<path class='rubble' d='{}'/><path class='hole' d='{}'/></g>",
      top_left.x, top_left.y, frame.resolution_m / plan_.frame.resolution_m,
      path_of(GroundHazard::rubble), path_of(GroundHazard::hole));
}

std::string MapDrawing::Points(std::span<const Vec2> places) const {
  std::string points;
  for (const Vec2 place : places) {
    points += fmt::format("{:.1f},{:.1f} ", OnPaper(place).x, OnPaper(place).y);
  }
  return points;
}

std::string MapDrawing::Definitions(const GroundHazards& hazards,
                                    const Annotations& annotations) const {
  std::string zones;
  for (const KeepOutZone& zone : annotations.keep_out_zones) {
    zones += fmt::format("<polygon class='keep-out' points='{}'/>", Points(zone.corners));
  }
  return fmt::format(
      "<svg class='definitions'><defs><pattern id='hatch' width='8' height='8' "
      "patternUnits='userSpaceOnUse' patternTransform='rotate(45)'>"
      "<path d='M0 0h2v8H0z'/></pattern>"
      "<g id='plan'><path class='floor' d='{}'/>{}<path class='opening' d='{}'/>"
      "<path class='unseen' d='{}'/><path class='wall' d='{}'/>{}</g></defs></svg>\n",
      Outline(SurveyPlan::floor, SurveyPlan::wall), HazardLayer(hazards),
      Outline(SurveyPlan::opening, SurveyPlan::opening),
      Outline(SurveyPlan::unseen, SurveyPlan::unseen), Outline(SurveyPlan::wall, SurveyPlan::wall),
      zones);
}

std::string MapDrawing::ScaleBar(Vec2 left_end, double most, double letter) const {
  double length_m = 0.5;
  for (const double round_m : {1, 2, 5, 10, 20, 50, 100, 200}) {
    if (round_m / plan_.frame.resolution_m <= most) length_m = round_m;
  }
  const double length = length_m / plan_.frame.resolution_m / letter;
  return fmt::format(
      "<g class='scale' transform='translate({:.1f} {:.1f}) scale({:.3f})'>"
      "<path d='M0-.4V0H{:.2f}v-.4'/><text x='{:.2f}'>{} m</text></g>",
      left_end.x, left_end.y, letter, length, length + 0.4, length_m);
}

std::string MapDrawing::View(Vec2 low, Vec2 size, double letter,
                             std::span<const std::vector<Vec2>> routes,
                             std::span<const Pin> pins) const {
  constexpr double kRouteStepM = 0.2;
  low = low - 2 * Vec2{letter, letter};
  size = size + Vec2{4 * letter, 5 * letter};
  std::string svg = fmt::format(
      "<svg class='map' role='img' aria-label='Map' viewBox='{:.1f} {:.1f} {:.1f} {:.1f}'>"
      "<use href='#plan'/>",
      low.x, low.y, size.x, size.y);
  for (const std::vector<Vec2>& route : routes) {
    if (route.size() < 2) continue;
    svg += fmt::format("<polyline class='route' stroke-width='{:.2f}' points='{}'/>", letter / 4,
                       Points(Resample(route, kRouteStepM)));
  }
  for (const Pin& pin : pins) {
    const Vec2 at = OnPaper(pin.place + letter * plan_.frame.resolution_m * pin.facing);
    svg += fmt::format(
        "<g class='pin {}' transform='translate({:.1f} {:.1f}) "
        "scale({:.3f})'>{}<text>{}</text></g>",
        pin.look, at.x, at.y, letter, PinShape(pin.look), pin.label);
  }
  return svg + ScaleBar(low + Vec2{letter, size.y - letter}, size.x / 3, letter) + "</svg>";
}

std::string MapDrawing::WholeView(std::span<const std::vector<Vec2>> routes,
                                  std::span<const Pin> pins) const {
  Area area = Area::Of(plan_.frame);
  for (const Pin& pin : pins) area = Area::Around(std::array{area.low, area.high, pin.place}, 0);
  const Vec2 size = OnPaper(area.low) - OnPaper(area.high);
  return View(OnPaper(area.high), size, PageLetter(size), routes, pins);
}

double MapDrawing::PinWidthM() const {
  constexpr double kLettersWide = 2.4;
  const GridFrame& frame = plan_.frame;
  return kLettersWide * frame.resolution_m * PageLetter({1.0 * frame.height, 1.0 * frame.width});
}

std::string MapDrawing::CloseView(const std::vector<Vec2>& route, std::span<const Pin> pins) const {
  constexpr double kLettersAcross = 24;
  constexpr double kSurroundingsM = 1;
  std::vector<Vec2> places = route;
  for (const Pin& pin : pins) places.push_back(pin.place);
  const Area area = Area::Around(places, kSurroundingsM);
  const Vec2 size = OnPaper(area.low) - OnPaper(area.high);
  const double side = std::max(size.x, size.y);
  return View(OnPaper(area.high) - 0.5 * (Vec2{side, side} - size), {side, side},
              side / kLettersAcross, std::span(&route, 1), pins);
}

}  // namespace kelpie
