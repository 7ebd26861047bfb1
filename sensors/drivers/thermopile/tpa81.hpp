#pragma once

#include <functional>
#include <optional>

#include "schemas/options/options.hpp"
#include "sensors/drivers/common/device_status.hpp"
#include "sensors/drivers/thermopile/i2c_bus.hpp"
#include "sensors/drivers/thermopile/swept_image.hpp"

namespace kelpie {

// Robbie's thermal camera: one or two Devantech TPA81 arrays, upright, swept by their servo. No
// pinhole takes in 180°, so a search comes as three pictures of 60°, as if a head had turned.
class Tpa81 {
 public:
  using Reading = ThermalImage;
  using Opener = std::function<std::unique_ptr<I2cBus>()>;

  enum class Task { search, verify };  // 180° in steps of 6°; the 60° ahead in steps of 2°.

  struct Spec {
    std::string address;
    std::vector<int> chips{0x68};  // From the top.
    Mount mount;                   // With the servo at its centre.
    double step_deg = 6;
    bool first_pixel_on_top = true;
    double dwell_s = 0.06;

    void Declare(Options options);
  };

  // `open` stands in for the address, as in a test.
  explicit Tpa81(Spec spec, Opener open = {}) : spec_(std::move(spec)), open_(std::move(open)) {}

  std::optional<ThermalImage> Poll(double now_s);
  const DeviceReport& Report() const { return status_.report(); }

  // From the next picture on.
  void SetTask(Task task) { task_ = task; }

  // While it is held its servo stands still, and it takes no pictures.
  void Hold(bool is_held) { is_held_ = is_held; }

  // Where the picture that is being taken looks.
  HeadState Head(double now_s) const;

 private:
  // The servo's positions for one picture.
  struct Pass {
    int from = 0;
    int to = 0;
    int range = 0;
  };

  void Connect(double now_s);
  void BeginPass(double now_s);
  void MoveTo(int position, double now_s);
  std::optional<ThermalImage> Measure(double now_s);
  std::optional<std::vector<float>> ReadColumn();
  double PanRad(double position) const;

  Spec spec_;
  Opener open_;
  DeviceStatus status_;
  std::unique_ptr<I2cBus> bus_;
  bool has_range_ = false;
  Task task_ = Task::search;
  bool is_held_ = false;
  int turn_ = 0;  // Counts the passes.
  Pass pass_;
  int position_ = 0;
  double pan_rad_ = 0;
  double due_s_ = 0;
  double began_s_ = 0;
  int bad_reads_ = 0;
  SweptColumns sweep_;
};

}  // namespace kelpie
