// The pan-tilt stand, seen from behind and above so that its left is the wearer's left.
// x runs right, y up and z away from the viewer.
import { svg } from "../dom.js";

const LOOK_DOWN = 24;
const PIVOT_HEIGHT = 92;
const EYE_DISTANCE = 520;
const LIGHT = [-0.45, 0.8, -0.4];

// Each part is a box: its material, its centre and its size.
const BASE = [["frame", [0, 4, 0], [120, 8, 120]], ["servo", [0, 25, 0], [30, 34, 56]]];
const YOKE_FLOOR = [["frame", [0, 46, 0], [76, 7, 36]]];
const YOKE_SIDES = [-35, 35].map((x) => ["frame", [x, 76, 0], [6, 54, 26]]);
const HEAD = [["head", [0, 0, 4], [58, 34, 60]], ["servo", [0, 0, 45], [24, 24, 22]]];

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

function faces([material, centre, size], place) {
  return [0, 1, 2].flatMap((axis) => [-1, 1].flatMap((side) => {
    const at = (out, u, v) => place(centre.map((middle, i) => middle + ([out, u, v][(i - axis + 3) % 3] * size[i]) / 2));
    const [a, b, c, d] = [[-1, -side], [1, -side], [1, side], [-1, side]].map(([u, v]) => projected(at(side, u, v)));
    if ((b.x - a.x) * (c.y - a.y) <= (b.y - a.y) * (c.x - a.x)) return []; // it faces away
    const normal = at(side, 0, 0).map((value, i) => (value - at(0, 0, 0)[i]) / (size[axis] / 2));
    const light = normal.reduce((sum, value, i) => sum + value * LIGHT[i], 0);
    const points = [a, b, c, d].map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
    return svg("polygon", { points, class: material, style: `--lit: ${Math.round(78 + 26 * light)}%` });
  }));
}

/** `right` and `up` are degrees from straight ahead. */
export function drawStand(sheet, right, up) {
  const fixed = (point) => point;
  const onYoke = (point) => panned(point, right);
  const onHead = (point) => {
    const [x, y, z] = tilted(point, up);
    return onYoke([x, y + PIVOT_HEIGHT, z]);
  };
  const [lens, tip] = [56, 150].map((z) => projected(onHead([0, 0, z])));
  const beam = [
    svg("line", { class: "beam", x1: lens.x, y1: lens.y, x2: tip.x, y2: tip.y }),
    svg("circle", { id: "beam-tip", class: "spot", cx: tip.x, cy: tip.y, r: 5 }),
  ];
  const farFirst = (parts, place) =>
    parts.toSorted((a, b) => projected(place(b[1])).depth - projected(place(a[1])).depth);
  const drawn = (parts, place) => parts.flatMap((part) => faces(part, place));
  const [farSide, nearSide] = farFirst(YOKE_SIDES, onYoke);
  const head = drawn(farFirst(HEAD, onHead), onHead);
  const pointsAway = tip.depth > lens.depth;
  sheet.replaceChildren(
    ...drawn(BASE, fixed),
    ...drawn([...YOKE_FLOOR, farSide], onYoke),
    ...(pointsAway ? [...beam, ...head] : [...head, ...beam]),
    ...drawn([nearSide], onYoke),
  );
}
