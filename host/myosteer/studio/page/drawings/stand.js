// The pan-tilt stand, seen from behind and above so that its left is the wearer's left.
// x runs right, y up and z away from the viewer.
import { svg } from "../dom.js";

const LOOK_DOWN = 27;
const PIVOT_HEIGHT = 98;
const EYE_DISTANCE = 620;
const LIGHT = [-0.45, 0.8, -0.4];
const DIAL_RADIUS = 128;
const [X, Y, Z] = [0, 1, 2];

/** A convex solid: an outline, drawn out along an axis. */
function prism(material, centre, axis, length, outline) {
  const [near, far] = [-length / 2, length / 2].map((along) =>
    outline.map(([u, v]) => centre.map((middle, i) => middle + [along, u, v][(i - axis + 3) % 3])));
  const sides = near.map((corner, i) => [corner, near.at(i - 1), far.at(i - 1), far[i]]);
  return { material, centre, faces: [...sides, near, far.toReversed()] };
}

function box(material, centre, [width, height, depth]) {
  const corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]];
  return prism(material, centre, Z, depth, corners.map(([u, v]) => [(u * width) / 2, (v * height) / 2]));
}

function rod(material, centre, axis, length, radius) {
  const sides = radius > 30 ? 40 : 16;
  return prism(material, centre, axis, length, Array.from({ length: sides }, (_, i) => rotated([radius, 0], (-360 * i) / sides)));
}

const BASE = [rod("frame", [0, 4, 0], Y, 8, 62), box("servo", [0, 24, 0], [34, 32, 54]), rod("horn", [0, 44, 0], Y, 8, 9)];
const YOKE = [box("frame", [0, 51, 0], [78, 6, 32])];
const ARMS = [-36, 36].map((x) => box("frame", [x, 83, 0], [6, 58, 32]));
const AXLE = [rod("horn", [-42, PIVOT_HEIGHT, 0], X, 6, 8), box("servo", [52, PIVOT_HEIGHT - 6, 0], [26, 38, 22])];
const HEAD = [box("head", [0, 0, 2], [60, 36, 56]), rod("lens", [0, 0, 46], Z, 32, 14)];

function rotated([a, b], degrees) {
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
  return [a * cos + b * sin, b * cos - a * sin];
}

function panned([x, y, z], right) {
  const [across, away] = rotated([x, z], right);
  return [across, y, away];
}

function tilted([x, y, z], up) {
  const [height, away] = rotated([y, z], up);
  return [x, height, away];
}

/** Where a point falls on the sheet, and how far off it is. */
function projected([x, y, z]) {
  const [, height, depth] = tilted([x, y - 70, z], LOOK_DOWN);
  const scale = EYE_DISTANCE / (EYE_DISTANCE + depth);
  return { x: x * scale, y: -height * scale, depth };
}

const outline = (corners) => corners.map(projected).map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");

function lightOn([a, b, c]) {
  const [u, v] = [a, c].map((end) => end.map((value, i) => value - b[i]));
  const normal = [X, Y, Z].map((i) => u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]);
  return normal.reduce((sum, value, i) => sum + value * LIGHT[i], 0) / Math.hypot(...normal);
}

function drawn(solids, place) {
  return solids.flatMap(({ material, faces }) => faces.flatMap((face) => {
    const corners = face.map(place);
    const [a, b, c] = corners.slice(0, 3).map(projected);
    if ((b.x - a.x) * (c.y - a.y) >= (b.y - a.y) * (c.x - a.x)) return []; // it faces away
    return svg("polygon", { points: outline(corners), class: material, style: `--lit: ${Math.round(80 + 22 * lightOn(corners))}%` });
  }));
}

/** A scale on the floor, with the pan swept out on it. */
function dial(right) {
  const at = (degrees, radius = DIAL_RADIUS) => panned([0, 0, radius], degrees);
  const steps = (count, step) => Array.from({ length: count }, (_, i) => step(i));
  const tick = (degrees) => [at(degrees), at(degrees, DIAL_RADIUS - (degrees % 90 ? 7 : 18))];
  return [
    svg("polygon", { class: "floor", points: outline(steps(72, (i) => at(5 * i))) }),
    svg("polygon", { class: "swept", points: outline([at(0, 0), ...steps(19, (i) => at((right * i) / 18))]) }),
    ...steps(24, (i) => svg("polyline", { class: "tick", points: outline(tick(15 * i)) })),
  ];
}

/** `right` and `up` are degrees from straight ahead. */
export function drawStand(sheet, right, up) {
  const onYoke = (point) => panned(point, right);
  const onHead = (point) => {
    const [x, y, z] = tilted(point, up);
    return onYoke([x, y + PIVOT_HEIGHT, z]);
  };
  const [lens, tip] = [62, 118].map((z) => projected(onHead([0, 0, z])));
  const beam = [
    svg("line", { class: "beam", x1: lens.x, y1: lens.y, x2: tip.x, y2: tip.y }),
    svg("circle", { class: "glow", cx: tip.x, cy: tip.y, r: 8 }),
    svg("circle", { id: "beam-tip", class: "spot", cx: tip.x, cy: tip.y, r: 4 }),
  ];
  // Whatever is further off is drawn first.
  const [body, barrel] = HEAD.map((solid) => drawn([solid], onHead));
  const head = tip.depth > lens.depth ? [barrel, body] : [body, barrel];
  const [leftArm, rightArm] = ARMS.map((arm) => drawn([arm], onYoke));
  const [hub, servo] = AXLE.map((solid) => drawn([solid], onYoke));
  const leftToRight = [hub, leftArm, head.flat(), rightArm, servo];
  const across = right >= 0 ? leftToRight : leftToRight.toReversed();
  sheet.replaceChildren(...dial(right), ...beam, ...drawn(BASE, (point) => point), ...drawn(YOKE, onYoke), ...across.flat());
}
