#include "mapping/exports/league_picture.hpp"

#include <algorithm>

#include <opencv2/imgproc.hpp>

#include "mapping/exports/ground_hazards.hpp"

namespace kelpie {
namespace {

enum class Ink : std::uint8_t {
  dark_square,
  light_square,
  grid_line,
  wall,
  path,
  start,
  title,
  legend,
  victim,
  rubble,
  hole,
  white,  // Surely free. The greys of less sure floor follow it.
};

constexpr std::array<Rgb, 12> kColours{{
    {226, 226, 227},  // dark_square
    {237, 237, 238},  // light_square
    {190, 190, 191},  // grid_line
    {0, 40, 120},     // wall
    {120, 0, 140},    // path
    {0, 240, 0},      // start
    {0, 44, 207},     // title
    {0, 50, 140},     // legend
    {240, 10, 10},    // victim
    {205, 160, 95},   // rubble: the league has no colour for this or the next
    {0, 0, 0},        // hole
    {255, 255, 255},  // white
}};

constexpr int kSurelyFree = 25;  // The occupancy up to which floor is white.
constexpr int kGreys = 50 - kSurelyFree;
constexpr double kGridLineSpacingM = 0.5;
constexpr double kVictimDiameterM = 0.35;
constexpr double kUsualPixelsPerM = 60;
constexpr double kMaxPixels = 32e6;  // Beyond this, viewers and memory suffer.
constexpr int kLegendPixels = 90;    // The height of the top margin.
constexpr int kLeastWidthPixels = 600;

std::vector<Rgb> Palette() {
  std::vector<Rgb> palette(kColours.begin(), kColours.end());
  for (int step = 1; step <= kGreys; ++step) {
    const auto grey = static_cast<std::uint8_t>(255 - 127 * step / kGreys);
    palette.push_back({grey, grey, grey});
  }
  return palette;
}

// A blank picture of whole metres that holds the start, all that is known, and the legend.
MapPicture Sheet(const Grid& map) {
  Vec2 low;
  Vec2 high;
  for (int index = 0; index < std::ssize(map.cells); ++index) {
    if (map.cells[index] == kUnknownCell) continue;
    const Vec2 point = map.frame.Centre(map.frame.CellOf(index));
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  low = {std::floor(low.x - 0.5), std::floor(low.y - 0.5)};
  high = {std::ceil(high.x + 0.5), std::ceil(high.y + 0.5)};

  double scale = kUsualPixelsPerM;
  for (double next = 40; (high.x - low.x) * (high.y - low.y) * scale * scale > kMaxPixels;
       next /= 2) {
    scale = next;
  }
  high.x += std::ceil(kLegendPixels / scale);
  const double widening_m =
      std::ceil(std::max(0.0, kLeastWidthPixels / scale - (high - low).y) / 2);
  high.y += widening_m;
  low.y -= widening_m;

  MapPicture sheet{.top_left = high,
                   .pixels_per_m = scale,
                   .width = static_cast<int>(std::ceil((high.y - low.y) * scale)),
                   .height = static_cast<int>(std::ceil((high.x - low.x) * scale)),
                   .palette = Palette()};
  sheet.pixels.resize(static_cast<std::size_t>(sheet.width) * sheet.height);
  return sheet;
}

// Nothing is anti-aliased: pixels are places in a palette, and the league's colours stay exact.
class Painter {
 public:
  explicit Painter(MapPicture& picture)
      : picture_(picture), canvas_(picture.height, picture.width, CV_8U, picture.pixels.data()) {}

  void Ground(const Grid& map) {
    const std::vector<Stripe> rows =
        Stripes(picture_.height, picture_.top_left.x, map.frame.origin.x, map.frame.resolution_m);
    const std::vector<Stripe> columns =
        Stripes(picture_.width, picture_.top_left.y, map.frame.origin.y, map.frame.resolution_m);
    auto pixel = picture_.pixels.begin();
    for (const Stripe& row : rows) {
      for (const Stripe& column : columns) {
        *pixel++ = GroundInk(ValueAt(map, {row.cell, column.cell}), row, column);
      }
    }
    if (picture_.pixels_per_m * map.frame.resolution_m >= 1) return;
    // With several cells to a pixel, sampling would leave gaps in thin walls.
    for (int index = 0; index < std::ssize(map.cells); ++index) {
      if (!IsOccupied(map.cells[index])) continue;
      const cv::Point at = Pixel(map.frame.Centre(map.frame.CellOf(index)));
      cv::line(canvas_, at, at, Colour(Ink::wall));
    }
  }

  // Over the ground, and under its walls.
  void Hazards(const GroundHazards& hazards) {
    const GridFrame& frame = hazards.frame();
    const Vec2 half_cell = frame.resolution_m / 2 * Vec2{1, 1};
    for (int index = 0; index < std::ssize(hazards.cells()); ++index) {
      if (hazards.cells()[index] == GroundHazard::none) continue;
      const Vec2 centre = frame.Centre(frame.CellOf(index));
      const cv::Rect square(Pixel(centre + half_cell), Pixel(centre - half_cell) + cv::Point{1, 1});
      cv::Mat pixels = canvas_(square & cv::Rect({}, canvas_.size()));
      if (pixels.empty()) continue;
      const Ink ink = hazards.cells()[index] == GroundHazard::hole ? Ink::hole : Ink::rubble;
      pixels.setTo(Colour(ink), pixels != Colour(Ink::wall));
    }
  }

  // Explains a colour, under the title. `column` counts from the left.
  void Key(int column, Ink ink, const std::string& meaning) {
    const cv::Point corner{20 + 130 * column, 60};
    cv::rectangle(canvas_, cv::Rect(corner, cv::Size{12, 12}), Colour(ink), cv::FILLED);
    cv::putText(canvas_, meaning, corner + cv::Point{18, 10}, kFont, kLabelSize,
                Colour(Ink::legend));
  }

  void Path(const std::vector<StampedPose>& trajectory) {
    std::vector<cv::Point> points;
    points.reserve(trajectory.size());
    for (const StampedPose& stamped : trajectory) points.push_back(Pixel(stamped.pose.position()));
    if (!points.empty()) cv::polylines(canvas_, points, /*isClosed=*/false, Colour(Ink::path));
  }

  void StartArrow() {
    const std::vector<cv::Point> outline{Pixel({0.25, 0}), Pixel({-0.15, 0.13}), Pixel({-0.07, 0}),
                                         Pixel({-0.15, -0.13})};
    cv::fillPoly(canvas_, outline, Colour(Ink::start));
  }

  // A confirmed victim is a disc, and a possible one a ring.
  void Mark(const Victim& victim) {
    if (victim.state == VictimState::rejected) return;
    const bool confirmed = victim.state == VictimState::confirmed;
    const cv::Point at = Pixel(victim.position.xy());
    const int radius = std::max(9, static_cast<int>(kVictimDiameterM / 2 * picture_.pixels_per_m));
    cv::circle(canvas_, at, radius, Colour(confirmed ? Ink::victim : Ink::white), cv::FILLED);
    cv::circle(canvas_, at, radius, Colour(Ink::victim));
    Label(std::to_string(victim.id), at, confirmed ? Ink::white : Ink::victim);
  }

  void Legend(std::string title) {
    // The font has nothing but ASCII.
    std::ranges::replace_if(
        title, [](unsigned char byte) { return byte < ' ' || byte > '~'; }, '?');
    const int metre = static_cast<int>(picture_.pixels_per_m);
    const cv::Point bar_end{picture_.width - 20, 40};
    const cv::Point bar_start = bar_end - cv::Point{metre, 0};
    cv::line(canvas_, bar_start, bar_end, Colour(Ink::legend));
    for (const cv::Point end : {bar_start, bar_end}) {
      cv::line(canvas_, end - cv::Point{0, 4}, end + cv::Point{0, 4}, Colour(Ink::legend));
    }
    Label("1 m", (bar_start + bar_end) / 2 - cv::Point{0, 14}, Ink::legend);

    const cv::Point corner = bar_start + cv::Point{-35, 20};
    for (const auto& [axis, step] : {std::pair{"X", cv::Point{0, -10}}, {"Y", {-10, 0}}}) {
      cv::arrowedLine(canvas_, corner, corner + 3 * step, Colour(Ink::legend), 1, cv::LINE_8, 0,
                      /*tipLength=*/0.25);
      Label(axis, corner + 4 * step, Ink::legend);
    }

    const double room_pixels = corner.x - 80;
    const double full_pixels = cv::getTextSize(title, kFont, 1, 1, nullptr).width;
    cv::putText(canvas_, title, {20, 45}, kFont, std::min(0.7, room_pixels / (full_pixels + 1)),
                Colour(Ink::title));
  }

 private:
  static constexpr int kFont = cv::FONT_HERSHEY_SIMPLEX;
  static constexpr double kLabelSize = 0.4;

  // A row or a column of pixels.
  struct Stripe {
    int cell;
    bool odd_metre;
    bool grid_line;
  };

  std::vector<Stripe> Stripes(int count, double edge_m, double origin_m, double cell_m) const {
    const double pixel_m = 1 / picture_.pixels_per_m;
    std::vector<Stripe> stripes;
    for (int i = 0; i < count; ++i) {
      const double inward_m = (i + 0.5) * pixel_m;
      stripes.push_back(
          {.cell = static_cast<int>(std::floor((edge_m - inward_m - origin_m) / cell_m)),
           .odd_metre = static_cast<int>(inward_m) % 2 == 1,
           .grid_line = 4 * pixel_m < kGridLineSpacingM &&
                        std::fmod(inward_m, kGridLineSpacingM) < pixel_m});
    }
    return stripes;
  }

  static std::uint8_t GroundInk(std::uint8_t occupancy, const Stripe& row, const Stripe& column) {
    if (IsOccupied(occupancy)) return Colour(Ink::wall);
    if (!IsFree(occupancy)) {
      return Colour(row.odd_metre == column.odd_metre ? Ink::dark_square : Ink::light_square);
    }
    if (row.grid_line || column.grid_line) return Colour(Ink::grid_line);
    return Colour(Ink::white) + std::max(0, occupancy - kSurelyFree);
  }

  static std::uint8_t Colour(Ink ink) { return static_cast<std::uint8_t>(ink); }

  cv::Point Pixel(Vec2 point) const {
    constexpr double kFarPixels = 1e6;  // Off the picture, and safe for OpenCV's arithmetic.
    const auto whole = [](double pixels) {
      return cvFloor(std::fmin(kFarPixels, std::fmax(-kFarPixels, pixels)));
    };
    const Vec2 inward = picture_.pixels_per_m * (picture_.top_left - point);
    return {whole(inward.y), whole(inward.x)};
  }

  void Label(const std::string& text, cv::Point centre, Ink ink) {
    const cv::Size size = cv::getTextSize(text, kFont, kLabelSize, 1, nullptr);
    cv::putText(canvas_, text, centre + cv::Point{1 - size.width / 2, size.height / 2}, kFont,
                kLabelSize, Colour(ink));
  }

  MapPicture& picture_;
  cv::Mat canvas_;
};

}  // namespace

MapPicture DrawLeaguePicture(const MissionResults& results) {
  MapPicture picture = Sheet(results.map);
  Painter painter(picture);
  painter.Ground(results.map);
  const GroundHazards hazards(results.terrain, results.trajectory);
  painter.Hazards(hazards);
  painter.Path(results.trajectory);
  painter.StartArrow();
  for (const Victim& victim : results.victims.victims) painter.Mark(victim);
  painter.Legend(results.name);
  if (hazards.Has(GroundHazard::hole) || hazards.Has(GroundHazard::rubble)) {
    painter.Key(0, Ink::hole, "hole or drop");
    painter.Key(1, Ink::rubble, "high edge, rubble or low beam");
  }
  return picture;
}

}  // namespace kelpie
