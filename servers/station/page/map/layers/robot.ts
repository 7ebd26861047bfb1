import { duration } from "../../core/format";
import { carried, type Layer } from "../layer";
import { BACKDROP, STALE_COLOR } from "../painter";

const COLOR = "#ffffff";
const GAZE = "#ffe9a830";
const GAZE_M = 2;
const LEAST_PIXELS = 16;

export const robotLayer: Layer = {
  name: "Robot",
  legend: [
    [COLOR, "body"],
    ["#8a8468", "cameras' view"],
  ],
  needs: [{ buffer: "head", period_s: 0.1 }],
  draw(painter, robot) {
    const [pose, status, head] = [robot.get("pose"), robot.get("status"), robot.get("head")];
    if (!pose || !status) return;
    const isStale = robot.isStale("pose", 1);

    const fieldRad = (robot.get("thermal_image") ?? robot.get("color_image"))?.horizontal_fov_rad;
    if (head && fieldRad !== undefined && !robot.isStale("head", 1)) {
      const eye = carried(pose, head.position);
      const rim = [-2, -1, 0, 1, 2].map((step) =>
        carried(
          { ...eye, yaw: pose.yaw + head.pan_rad + (step * fieldRad) / 4 },
          { x: GAZE_M, y: 0 },
        ),
      );
      painter.polygon([eye, ...rim], { fill: GAZE });
    }

    const growth = Math.max(LEAST_PIXELS / (status.length_m * painter.view.pixelsPerM), 1);
    const shape = (...corners: [ahead: number, left: number][]) =>
      corners.map(([ahead, left]) =>
        carried(pose, {
          x: (growth * ahead * status.length_m) / 2,
          y: (growth * left * status.width_m) / 2,
        }),
      );
    const color = isStale && robot.isUp ? STALE_COLOR : COLOR; // Without a link, all is grey.
    painter.polygon(shape([1, 1], [-1, 1], [-1, -1], [1, -1]), {
      fill: `${BACKDROP}b0`,
      stroke: color,
    });
    painter.polygon(shape([0.85, 0], [-0.6, 0.6], [-0.25, 0], [-0.6, -0.6]), { fill: color });
    if (isStale) painter.label(pose, `${duration(robot.ageS("pose"))} ago`, COLOR);
  },
};
