import type { Vec3 } from "./buffers";

/** An occupied cube, by its lowest corner. */
export interface Cube extends Vec3 {
  side: number;
}

const DEPTH = 16;
const OCCUPIED = 2;
const INNER = 3;

/** The occupied leaves of an OctoMap .bt file. */
export function readOctree(file: Uint8Array): Cube[] {
  const header = new TextDecoder("latin1").decode(file.subarray(0, 200));
  const resolution = Number(/^res (.+)$/m.exec(header)?.[1]);
  const cubes: Cube[] = [];
  let at = header.indexOf("data\n") + "data\n".length;
  const readNode = ({ x, y, z, side }: Cube): void => {
    const children = (file[at++] ?? 0) | ((file[at++] ?? 0) << 8);
    const half = side / 2;
    for (let i = 0; i < 8; ++i) {
      const state = (children >> (2 * i)) & 3;
      if (state < OCCUPIED) continue;
      const child = {
        x: x + half * (i & 1),
        y: y + half * ((i >> 1) & 1),
        z: z + half * (i >> 2),
        side: half,
      };
      if (state === OCCUPIED) cubes.push(child);
      if (state === INNER && half > resolution) readNode(child);
    }
  };
  const low = -resolution * 2 ** (DEPTH - 1);
  if (resolution > 0) readNode({ x: low, y: low, z: low, side: -2 * low });
  return cubes;
}
