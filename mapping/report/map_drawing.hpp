#pragma once

#include <span>
#include <string>

#include "mapping/exports/ground_hazards.hpp"
#include "mapping/report/survey_plan.hpp"

namespace kelpie {

// Something to point at on the map.
struct Pin {
  std::string_view look;  // A class of the style sheet; see report_style.hpp.
  std::string label;
  Vec2 place;
  Vec2 facing;  // A pin on a wall is moved off it this way, to show which side is meant.
};

// What each pin, line and colour means, as the caption of a figure.
std::string MapLegend();

// The report's maps as SVG, with the robot's starting direction up.
class MapDrawing {
 public:
  explicit MapDrawing(const SurveyPlan& plan) : plan_(plan) {}

  // The walls and floors, which stand once in the page however many views show them.
  std::string Definitions(const GroundHazards& hazards, const Annotations& annotations) const;

  std::string WholeView(std::span<const std::vector<Vec2>> routes, std::span<const Pin> pins) const;

  // Only as much as holds the route and the pins, for a picture of a third of the page's width.
  std::string CloseView(const std::vector<Vec2>& route, std::span<const Pin> pins) const;

  // How much of the floor a pin covers in the whole view.
  double PinWidthM() const;

 private:
  Vec2 OnPaper(Vec2 place) const;
  std::string Outline(SurveyPlan::Kind first, SurveyPlan::Kind last) const;
  std::string HazardLayer(const GroundHazards& hazards) const;
  std::string Points(std::span<const Vec2> places) const;
  // `letter` is the height of a letter in the drawing's units.
  std::string View(Vec2 low, Vec2 size, double letter, std::span<const std::vector<Vec2>> routes,
                   std::span<const Pin> pins) const;
  std::string ScaleBar(Vec2 left_end, double most, double letter) const;

  const SurveyPlan& plan_;
};

}  // namespace kelpie
