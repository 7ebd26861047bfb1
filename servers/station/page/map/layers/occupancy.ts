import { GridPicture } from "../grid_picture";
import type { Layer } from "../layer";

const FLOOR = "#5a708c58";
const WALL = "#dde5ee";

export const occupancyPicture = new GridPicture((occupancy) => {
  if (occupancy > 100) return undefined;
  return occupancy > 50 ? WALL : FLOOR;
});

export const occupancyLayer: Layer = {
  name: "Walls",
  legend: [
    [WALL, "wall"],
    [FLOOR, "floor"],
  ],
  needs: [{ buffer: "map", period_s: 0.5, weight: 2 }],
  draw: (painter, robot) => occupancyPicture.draw(painter, robot.get("map")),
};
