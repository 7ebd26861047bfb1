import { type Box, type Buffers, decodeBase64, type Picture } from "../core/buffers";
import { context2d, el, rows, setShown, setStale, setText } from "../core/dom";
import { duration, fixed } from "../core/format";
import { type PanelKind, section } from "../core/panel";
import type { Robot } from "../core/robot";

const PICTURE_LIFE_S = 1.5;
/** A detection is drawn only on a picture of nearly its own moment. */
const SAME_MOMENT_S = 0.35;

interface Detection extends Box {
  label: string;
  /** Of the picture that it was found in. */
  stampS: number;
}

function warmDetections(robot: Robot): Detection[] {
  const { regions = [], stamp_s = NaN } = robot.get("heat_cues") ?? {};
  return regions.map((box) => ({ ...box, label: `${fixed(box.peak_c)} °C`, stampS: stamp_s }));
}

function colorDetections(robot: Robot): Detection[] {
  const [motion, read] = [robot.get("motion_cues"), robot.get("code_cues")];
  const moving = motion?.regions.map((box) => ({ ...box, label: "moves", stampS: motion.stamp_s }));
  const codes = read?.codes.map(({ text, centre_x, centre_y, width }) => ({
    left: centre_x - width / 2,
    top: centre_y - width / 2,
    width,
    height: width,
    label: text,
    stampS: read.stamp_s,
  }));
  return [...(moving ?? []), ...(codes ?? [])];
}

/** A picture with boxes on it, and its age once it is old. A click enlarges it. */
function cameraView(title: string, buffer: "color_image" | "thermal_image") {
  const canvas = el("canvas");
  const aside = el("small");
  const age = el("span", "age");
  const boxes = el("div", "detections");
  const frame = el("div", "picture", canvas, boxes);
  const element = section(`camera ${buffer}`, title, aside, el("div", "screen", frame, age));
  frame.onclick = () => element.classList.toggle("enlarged");

  let size = { width: 1, height: 1 };
  const showBoxes = rows<Detection>(boxes, () => {
    const label = el("span");
    const box = el("div", "", label);
    return {
      element: box,
      show(found) {
        box.style.left = `${(100 * found.left) / size.width}%`;
        box.style.top = `${(100 * found.top) / size.height}%`;
        box.style.width = `${(100 * found.width) / size.width}%`;
        box.style.height = `${(100 * found.height) / size.height}%`;
        box.classList.toggle("high", found.top < 0.15 * size.height);
        box.classList.toggle("far-right", found.left > 0.6 * size.width);
        setText(label, found.label);
      },
    };
  });

  const show = (robot: Robot, detections: Detection[]): void => {
    const picture: Picture | undefined = robot.get(buffer);
    const isStale = robot.isStale(buffer, PICTURE_LIFE_S);
    setShown(frame, picture !== undefined);
    setStale(frame, isStale);
    setShown(age, isStale);
    age.classList.toggle("absent", !picture);
    setText(age, picture ? `${duration(robot.ageS(buffer))} old` : "No picture");
    if (!picture) return setText(aside, "");
    size = picture;
    frame.style.setProperty("--aspect", String(picture.width / picture.height));
    showBoxes(
      detections.filter(({ stampS }) => Math.abs(stampS - picture.stamp_s) <= SAME_MOMENT_S),
    );
  };
  return { element, canvas, aside, show };
}

export const colorCameraPanel: PanelKind = {
  slot: "left",
  title: "Colour",
  create() {
    const { element, canvas, aside, show } = cameraView("Colour", "color_image");
    let drawn: Buffers["color_image"] | undefined;
    const draw = async (picture: Buffers["color_image"]): Promise<void> => {
      const bitmap = await createImageBitmap(new Blob([decodeBase64(picture.jpeg)]));
      canvas.width = bitmap.width;
      canvas.height = bitmap.height;
      context2d(canvas).drawImage(bitmap, 0, 0);
      setText(aside, `${bitmap.width} × ${bitmap.height}`);
      bitmap.close();
    };
    const showDamage = (): void => {
      canvas.width = 1;
      setText(aside, "damaged picture");
    };
    return {
      element,
      needs: ["color_image", "motion_cues", "code_cues"].map((buffer) => ({
        buffer,
        period_s: 0.1,
      })),
      update(robot) {
        const picture = robot.get("color_image");
        if (picture && picture !== drawn) draw(picture).catch(showDamage);
        drawn = picture;
        show(robot, colorDetections(robot));
      },
    };
  },
};

/** From cold to hot. */
const HEAT_COLORS = [
  [8, 10, 30],
  [62, 24, 112],
  [170, 48, 110],
  [242, 116, 42],
  [252, 214, 80],
  [255, 255, 235],
];

const HEAT_PALETTE = Uint8ClampedArray.from({ length: 256 * 4 }, (_, i) => {
  const position = (Math.floor(i / 4) / 256) * (HEAT_COLORS.length - 1);
  const [low = 255, high = 255] = [0, 1].map(
    (up) => HEAT_COLORS[Math.floor(position) + up]?.[i % 4],
  );
  return low + (high - low) * (position % 1);
});

/** Returns the coldest and the hottest pixel, in °C. */
function drawHeat(canvas: HTMLCanvasElement, picture: Buffers["thermal_image"]): [number, number] {
  const LEAST_SPAN_CENTIKELVIN = 1400; // Or an empty room would show its noise as fire.
  const heat = new Uint16Array(decodeBase64(picture.centikelvin).buffer);
  const coldest = heat.reduce((a, b) => Math.min(a, b), Infinity);
  const hottest = heat.reduce((a, b) => Math.max(a, b), 0);
  const scale = 255 / Math.max(hottest - coldest, LEAST_SPAN_CENTIKELVIN);
  const image = new ImageData(picture.width, picture.height);
  const pixels = new Uint32Array(image.data.buffer);
  const palette = new Uint32Array(HEAT_PALETTE.buffer);
  heat.forEach((value, i) => (pixels[i] = palette[Math.floor((value - coldest) * scale)] ?? 0));
  canvas.width = picture.width;
  canvas.height = picture.height;
  context2d(canvas).putImageData(image, 0, 0);
  return [coldest / 100 - 273.15, hottest / 100 - 273.15];
}

export const thermalCameraPanel: PanelKind = {
  slot: "left",
  title: "Thermal",
  create() {
    const { element, canvas, aside, show } = cameraView("Thermal", "thermal_image");
    let drawn: Buffers["thermal_image"] | undefined;
    return {
      element,
      needs: [
        { buffer: "thermal_image", period_s: 0.1 },
        { buffer: "heat_cues", period_s: 0.1 },
      ],
      update(robot) {
        const picture = robot.get("thermal_image");
        if (picture && picture !== drawn) {
          const [coldestC, hottestC] = drawHeat(canvas, picture);
          setText(aside, `${fixed(coldestC)} to ${fixed(hottestC)} °C`);
        }
        drawn = picture;
        show(robot, warmDetections(robot));
      },
    };
  },
};
