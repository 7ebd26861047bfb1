import type { Vec2 } from "../../core/buffers";
import { distance, type Layer } from "../layer";
import { BACKDROP } from "../painter";

const NOTE = "#c9b3ff";
export const KEEP_OUT_INK = { stroke: "#ff5d62", fill: "#ff5d6230" };

function isInside(point: Vec2, corners: Vec2[]): boolean {
  const crossings = corners.filter((a, i) => {
    const b = corners[(i + 1) % corners.length] ?? a;
    const straddles = a.y > point.y !== b.y > point.y;
    return straddles && point.x < a.x + ((b.x - a.x) * (point.y - a.y)) / (b.y - a.y);
  });
  return crossings.length % 2 === 1;
}

export const annotationLayer: Layer = {
  name: "Marks",
  legend: [
    [NOTE, "note"],
    [KEEP_OUT_INK.stroke, "keep out"],
  ],
  needs: [{ buffer: "annotations", period_s: 0.2 }],
  draw(painter, robot) {
    const { notes = [], keep_out_zones = [] } = robot.get("annotations") ?? {};
    for (const { corners } of keep_out_zones) painter.polygon(corners, KEEP_OUT_INK);
    for (const { position, text } of notes) {
      painter.circle(position, 5, { fill: NOTE, stroke: BACKDROP });
      painter.label(position, text, NOTE);
    }
  },
  pick(robot, point, reachM) {
    const { notes = [], keep_out_zones = [] } = robot.get("annotations") ?? {};
    const note = notes.find(({ position }) => distance(position, point) < reachM);
    if (note) {
      return {
        text: note.text,
        removal: { kind: "remove_note", label: "Remove note", id: note.id },
      };
    }
    const zone = keep_out_zones.find(({ corners }) => isInside(point, corners));
    return (
      zone && {
        text: "Keep-out zone",
        removal: { kind: "remove_keep_out", label: "Remove zone", id: zone.id },
      }
    );
  },
};
