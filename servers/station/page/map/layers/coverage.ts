import { GridPicture } from "../grid_picture";
import type { Layer } from "../layer";

const UNSEEN = "#ff9f2e";
const PARTLY = "#b3924f";

// What has been searched is left as the plain wall, so that only what remains has colour.
const picture = new GridPicture(
  (value) => (value === 0 || value >= 100 ? undefined : value < 50 ? UNSEEN : PARTLY),
  (value) => value < 50,
);

export const coverageLayer: Layer = {
  name: "Unsearched",
  legend: [
    [UNSEEN, "unseen"],
    [PARTLY, "partly"],
  ],
  needs: [{ buffer: "coverage", period_s: 1 }],
  draw(painter, robot) {
    picture.draw(painter, robot.get("coverage"));
    for (const { position } of robot.get("mission_status")?.unsearched ?? []) {
      painter.circle(position, 9, { stroke: UNSEEN, fill: "#0b0f14c0", dash: [3, 2] });
      painter.symbol(position, "?", UNSEEN);
    }
  },
};
