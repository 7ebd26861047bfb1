import type { Grid } from "../../core/buffers";
import { GridPicture, type Palette } from "../grid_picture";
import type { Layer } from "../layer";

type GroundKind = "unknown" | "level" | "uneven" | "wall" | "step" | "steep" | "overhang";

interface TerrainMap {
  frame: Grid["frame"];
  kinds: GroundKind[];
  heights_cm: number[];
}

declare module "../../core/buffers" {
  interface Buffers {
    terrain: TerrainMap;
  }
}

/** `valueOf` gives each cell a value for the palette. */
function terrainLayer(
  look: Pick<Layer, "name" | "legend" | "isOffAtFirst">,
  palette: Palette,
  valueOf: (kind: GroundKind, heightCm: number) => number,
): Layer {
  const picture = new GridPicture(palette);
  const grids = new WeakMap<TerrainMap, Grid>();
  const toGrid = ({ frame, kinds, heights_cm }: TerrainMap): Grid => ({
    frame,
    cells: btoa(
      kinds.map((kind, i) => String.fromCharCode(valueOf(kind, heights_cm[i] ?? 0))).join(""),
    ),
  });
  return {
    ...look,
    needs: [{ buffer: "terrain", period_s: 2 }],
    draw(painter, robot) {
      const terrain = robot.get("terrain");
      if (terrain && !grids.has(terrain)) grids.set(terrain, toGrid(terrain));
      picture.draw(painter, terrain && grids.get(terrain));
    },
  };
}

const UNKNOWN_HEIGHT = -32768;
const FLOOR = 128;
const FULL_COLOR_CM = 60;
const RAISED = "#f2d16b";
const SUNKEN = "#4f8cff";

export const heightLayer = terrainLayer(
  {
    name: "Height",
    legend: [
      [RAISED, "raised"],
      [SUNKEN, "sunken"],
    ],
    isOffAtFirst: true,
  },
  (value) => {
    if (value === FLOOR) return undefined;
    const opacity = Math.round(40 + 215 * Math.min(1, Math.abs(value - FLOOR) / FULL_COLOR_CM));
    return (value > FLOOR ? RAISED : SUNKEN) + opacity.toString(16);
  },
  (_, cm) => (cm === UNKNOWN_HEIGHT ? FLOOR : Math.max(0, Math.min(255, FLOOR + cm))),
);

const MARKED: [kind: GroundKind, color: string, meaning: string][] = [
  ["uneven", "#3fb68b70", "uneven"],
  ["step", "#e5484d", "edge"],
  ["steep", "#d6409f", "steep"],
  ["overhang", "#a78bfa", "low"],
];

export const traversabilityLayer = terrainLayer(
  { name: "Traversability", legend: MARKED.map(([, color, meaning]) => [color, meaning]) },
  (value) => MARKED[value - 1]?.[1],
  (kind) => 1 + MARKED.findIndex(([marked]) => marked === kind),
);
