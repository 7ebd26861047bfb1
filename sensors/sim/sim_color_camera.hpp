#pragma once

#include <memory>

#include "schemas/geometry/camera.hpp"
#include "schemas/messages/devices.hpp"
#include "schemas/support/random.hpp"
#include "sensors/sim/canvas.hpp"
#include "sensors/sim/code_print.hpp"
#include "sensors/sim/mount_error.hpp"
#include "sensors/sim/scene.hpp"
#include "sensors/sim/ticker.hpp"
#include "sensors/sim/world.hpp"

namespace kelpie {

// A colour camera on the head. Like a webcam, it gives noisy JPEG pictures.
class SimColorCamera {
 public:
  using Reading = ColorImage;

  struct Spec {
    int width = 320;
    int height = 240;
    double fov_deg = 60;
    double rate_hz = 5;
    double noise_levels = 1.5;
    int jpeg_quality = 80;
    MountError mount_error;

    void Declare(Options options);
  };

  // Throws InputError where one of the arena's codes cannot be printed.
  SimColorCamera(std::shared_ptr<World> world, const Spec& spec);

  std::optional<ColorImage> Poll(double now_s);

 private:
  // `paint_at` gives the colour, if any, of a spot as PatchView::SpotAt() names it.
  template <class PaintAt>
  void DrawPatch(const Scene& scene, const Camera& camera, const WallPatch& patch, double detail_m,
                 PaintAt paint_at);
  void DrawDisc(const Scene& scene, const Camera& camera, const WarmDisc& disc, Paint paint,
                double stamp_s);
  void DrawCode(const Scene& scene, const Camera& camera, const WallPatch& symbol,
                const CodePrint& print);
  void DrawPeople(const Scene& scene, const Camera& camera);
  void AddNoise();

  std::shared_ptr<World> world_;
  Camera::Optics optics_;
  int jpeg_quality_;
  Random random_;
  Ticker ticker_;
  std::vector<CodePrint> prints_;  // Of the arena's codes, in their order.
  Bytes noise_;                    // Drawn once; each row takes a random stretch of it.
  Canvas canvas_;
  Pose3 mount_;  // On the head.
};

}  // namespace kelpie
