#include "sensors/drivers/thermopile/swept_image.hpp"

#include "schemas/geometry/camera.hpp"

namespace kelpie {
namespace {

// `value_at` of a fractional index, held level beyond both ends.
template <class ValueAt>
double Between(double index, std::size_t count, ValueAt value_at) {
  index = std::clamp(index, 0.0, static_cast<double>(count - 1));
  const auto low = static_cast<std::size_t>(index);
  return std::lerp(value_at(low), value_at(std::min(low + 1, count - 1)), index - low);
}

}  // namespace

ThermalImage ToPinholeImage(const SweptColumns& sweep, int width) {
  const std::size_t columns = sweep.columns_c.size();
  const std::size_t rows = sweep.columns_c.front().size();
  const double fov_rad = std::abs(sweep.pan_step_rad) * static_cast<double>(columns - 1);
  const int height = static_cast<int>(
      std::lround(width * std::tan(rows * sweep.row_step_rad / 2) / std::tan(fov_rad / 2)));
  const Camera camera({width, height, fov_rad}, {}, {}, 0, 0);

  ThermalImage image{.width = width, .height = height, .horizontal_fov_rad = fov_rad};
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const Vec3 ray = camera.RayThrough({x + 0.5, y + 0.5});
      const double column = (columns - 1) / 2.0 + Bearing(ray.xy()) / sweep.pan_step_rad;
      const double row =
          (rows - 1) / 2.0 - std::atan2(ray.z, Length(ray.xy())) / sweep.row_step_rad;
      const double celsius = Between(column, columns, [&](std::size_t i) {
        return Between(row, rows, [&](std::size_t k) -> double { return sweep.columns_c[i][k]; });
      });
      image.centikelvin.push_back(std::lround(100 * (celsius - ToCelsius(0))));
    }
  }
  return image;
}

}  // namespace kelpie
