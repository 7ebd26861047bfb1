#include "mapping/report/survey_plan.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "schemas/messages/coverage.hpp"

namespace kelpie {
namespace {

cv::Mat AsMat(const GridFrame& frame, const std::vector<std::uint8_t>& cells) {
  return cv::Mat(cells).reshape(1, frame.height);
}

cv::Mat Grown(const cv::Mat& mask, int cells) {
  cv::Mat grown;
  cv::dilate(mask, grown, cv::Mat::ones(2 * cells + 1, 2 * cells + 1, CV_8U));
  return grown;
}

// Specks of unknown, and slivers along a wall, lead nowhere.
void MarkOpenings(SurveyPlan& plan) {
  cv::Mat kinds = AsMat(plan.frame, plan.kinds);
  const cv::Mat wide_unknown = ~Grown(kinds != SurveyPlan::unknown, 1);
  kinds.setTo(SurveyPlan::opening, (kinds == SurveyPlan::floor) & Grown(wide_unknown, 2) &
                                       ~Grown(kinds == SurveyPlan::wall, 2));
}

}  // namespace

SurveyPlan SurveyPlan::Of(const MissionResults& results) {
  constexpr int kMostCellsAlong = 1600;
  constexpr int kRim = 3;
  const Grid& map = results.map;
  const cv::Rect known = cv::boundingRect(AsMat(map.frame, map.cells) != kUnknownCell);
  const int join = 1 + std::max(known.width, known.height) / kMostCellsAlong;
  const double cell_m = map.frame.resolution_m;
  SurveyPlan plan{
      .frame = {.origin = map.frame.origin + cell_m * Vec2{1.0 * (known.x - kRim * join),
                                                           1.0 * (known.y - kRim * join)},
                .resolution_m = join * cell_m,
                .width = known.width / join + 1 + 2 * kRim,
                .height = known.height / join + 1 + 2 * kRim}};
  plan.kinds.assign(plan.frame.size(), unknown);
  const Grid& coverage = results.coverage;
  for (int y = 0; y < known.height; ++y) {
    for (int x = 0; x < known.width; ++x) {
      const Cell cell{known.x + x, known.y + y};
      const std::uint8_t value = map.cells[map.frame.Index(cell)];
      if (value == kUnknownCell) continue;
      Kind kind = IsFree(value) ? floor : wall;
      if (kind == floor && !coverage.cells.empty() &&
          IsUnsearched(ValueAt(coverage, coverage.frame.CellAt(map.frame.Centre(cell))))) {
        kind = unseen;
      }
      std::uint8_t& joined = plan.kinds[plan.frame.Index({kRim + x / join, kRim + y / join})];
      joined = std::max<std::uint8_t>(joined, kind);
    }
  }
  MarkOpenings(plan);
  return plan;
}

std::vector<Unsearched> SurveyPlan::Gaps(std::string_view why) const {
  constexpr int kSameGapCells = 6;
  constexpr double kLeastGapM = 0.25;
  std::vector<Unsearched> gaps;
  for (const Kind kind : {opening, unseen}) {
    const cv::Mat mask = AsMat(frame, kinds) == kind;
    cv::Mat labels;
    std::vector<std::vector<int>> members(
        cv::connectedComponents(Grown(mask, kSameGapCells), labels));
    for (int index = 0; index < std::ssize(kinds); ++index) {
      if (kinds[index] == kind) members[labels.ptr<int>()[index]].push_back(index);
    }
    for (const std::vector<int>& cells : members) {
      const double extent_m = frame.resolution_m * static_cast<double>(cells.size());
      if (extent_m < kLeastGapM) continue;
      gaps.push_back({.position = frame.Centre(frame.CellOf(cells[cells.size() / 2])),
                      .extent_m = static_cast<float>(extent_m),
                      .reason = fmt::format(
                          "{}: {}", kind == opening ? "unmapped space" : "unseen wall", why)});
    }
  }
  std::ranges::stable_sort(gaps, std::greater{}, &Unsearched::extent_m);
  return gaps;
}

}  // namespace kelpie
