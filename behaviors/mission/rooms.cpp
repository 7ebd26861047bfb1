#include "behaviors/mission/rooms.hpp"

#include <opencv2/imgproc.hpp>

#include "mapping/views/walls.hpp"

namespace kelpie {
namespace {

constexpr int kRoomCellSpan = 2;  // Rooms are found at half the map's resolution, for speed.
constexpr double kHalfDoorM = 0.65;

}  // namespace

Rooms::Rooms(const Grid& map)
    : frame_{map.frame.origin, kRoomCellSpan * map.frame.resolution_m,
             map.frame.width / kRoomCellSpan + 1, map.frame.height / kRoomCellSpan + 1},
      labels_(frame_.size()) {
  cv::Mat open(frame_.height, frame_.width, CV_8U, cv::Scalar(255));
  cv::Mat known = cv::Mat::zeros(open.size(), CV_8U);
  for (int y = 0; y < map.frame.height; ++y) {
    for (int x = 0; x < map.frame.width; ++x) {
      const std::uint8_t value = map.cells[map.frame.Index({x, y})];
      const int coarse = frame_.Index({x / kRoomCellSpan, y / kRoomCellSpan});
      if (value != kUnknownCell) known.data[coarse] = 255;
      if (IsOccupied(value) && open.data[coarse] != 0 && IsWall(map, {x, y})) open.data[coarse] = 0;
    }
  }
  cv::Mat to_wall;
  cv::distanceTransform(open, to_wall, cv::DIST_L2, cv::DIST_MASK_5);
  cv::Mat labels(open.size(), CV_32S, labels_.data());
  areas_m2_.resize(
      cv::connectedComponents((to_wall > kHalfDoorM / frame_.resolution_m) & known, labels, 4));
  GrowToWalls({open.data, open.total()});
  for (const int room : labels_) areas_m2_[room] += frame_.resolution_m * frame_.resolution_m;
}

// Each room grows back out from its middle, through open floor only.
void Rooms::GrowToWalls(std::span<const std::uint8_t> open) {
  std::vector<int> edge;
  for (int index = 0; index < std::ssize(labels_); ++index) {
    if (labels_[index] != kNone) edge.push_back(index);
  }
  for (int grown = 0; grown * frame_.resolution_m < 2 * kHalfDoorM; ++grown) {
    std::vector<int> next_edge;
    for (const int index : edge) {
      for (const Cell step : {Cell{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
        const Cell cell = frame_.CellOf(index) + step;
        const int next = frame_.Index(cell);
        if (!frame_.Contains(cell) || labels_[next] != kNone || open[next] == 0) continue;
        labels_[next] = labels_[index];
        next_edge.push_back(next);
      }
    }
    edge = std::move(next_edge);
  }
}

int Rooms::At(Vec2 place) const {
  const Cell cell = frame_.CellAt(place);
  return frame_.Contains(cell) ? labels_[frame_.Index(cell)] : kNone;
}

}  // namespace kelpie
