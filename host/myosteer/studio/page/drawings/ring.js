// The band seen end on: a petal for each pod, as long as the pod is active.
import { svg } from "../dom.js";

const INNER = 30;
const OUTER = 82;
const FULL_SCALE = 64; // counts of mean absolute value

function point(pod, radius) {
  const angle = (pod * Math.PI) / 4;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)];
}

function petal(pod, radius, kind) {
  const [from, to] = [pod - 0.44, pod + 0.44];
  const d = `M${point(from, INNER)}L${point(from, radius)}A${radius},${radius} 0 0 1 ${point(to, radius)}
    L${point(to, INNER)}A${INNER},${INNER} 0 0 0 ${point(from, INNER)}`;
  return svg("path", { d, class: kind });
}

export function drawRing(sheet, activity, poorPods) {
  sheet.replaceChildren(...activity.flatMap((counts, pod) => {
    const reach = Math.sqrt(Math.min(1, counts / FULL_SCALE));
    const [x, y] = point(pod, OUTER + 11);
    return [
      petal(pod, OUTER, poorPods.includes(pod + 1) ? "socket poor" : "socket"),
      petal(pod, INNER + (OUTER - INNER) * reach, "petal"),
      svg("text", { x, y }, pod + 1),
    ];
  }));
}
