// Everywhere that the stand can point, in degrees, with the game's target.
import { svg } from "../dom.js";

const GRID_DEGREES = 20;
const MARGIN = 4;

function multiples(low, high) {
  const first = Math.ceil(low / GRID_DEGREES);
  return Array.from({ length: Math.floor(high / GRID_DEGREES) - first + 1 }, (_, step) => (first + step) * GRID_DEGREES);
}

function target({ centre: [right, up], radius, held }) {
  const circle = { cx: right, cy: -up, r: radius };
  return [
    svg("circle", { ...circle, class: "target", id: "target" }),
    svg("circle", { ...circle, class: "dwell", r: radius * held }),
  ];
}

export function drawField(sheet, { limits: [[left, right], [down, up]], position, game }) {
  const line = (at, d) => svg("path", { d, class: at ? "grid" : "grid axis" });
  const spot = { cx: position[0], cy: -position[1] };
  sheet.setAttribute("viewBox", [left - MARGIN, -up - MARGIN, right - left + 2 * MARGIN, up - down + 2 * MARGIN].join(" "));
  sheet.replaceChildren(
    ...multiples(left, right).map((at) => line(at, `M${at} ${-up}V${-down}`)),
    ...multiples(down, up).map((at) => line(at, `M${left} ${-at}H${right}`)),
    ...(game ? target(game) : []),
    svg("circle", { ...spot, class: "glow", r: 4 }),
    svg("circle", { ...spot, class: "spot", id: "aim", r: 2 }),
  );
}
