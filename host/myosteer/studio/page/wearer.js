// Moving the simulated wearer's hand: a gesture lasts as long as its key or button is held.
import { command, state } from "./link.js";

const KEYS = {
  ArrowLeft: "left", ArrowRight: "right", ArrowUp: "up", ArrowDown: "down",
  KeyA: "left", KeyD: "right", KeyW: "up", KeyS: "down", KeyC: "centre", KeyL: "lock",
};
let held = []; // keys, the latest last

export const steer = (action) => command("steer", { action });

/** Calls `act(true)` when the button goes down, by pointer or key, and `act(false)` when it is let go. */
export function whileHeld(button, act) {
  let down = false;
  const set = (now) => down !== now && act((down = now));
  const byKey = (now) => (event) => [" ", "Enter"].includes(event.key) && set(now);
  button.addEventListener("pointerdown", () => set(true));
  button.addEventListener("keydown", byKey(true));
  button.addEventListener("keyup", byKey(false));
  for (const type of ["pointerup", "pointerleave", "pointercancel", "blur"]) button.addEventListener(type, () => set(false));
  return button;
}

function hold(keys) {
  held = keys;
  steer(KEYS[held.at(-1)] ?? "none");
}

addEventListener("keydown", (event) => {
  const typing = event.target.matches("select, input:not([type=checkbox])");
  const shortcut = event.altKey || event.ctrlKey || event.metaKey;
  const steerable = state.stream?.simulated && ["live", "steer"].includes(state.screen);
  if (typing || shortcut || !steerable || !(event.code in KEYS)) return;
  event.preventDefault();
  if (!held.includes(event.code)) hold([...held, event.code]);
});
addEventListener("keyup", ({ code }) => held.includes(code) && hold(held.filter((key) => key !== code)));
addEventListener("blur", () => held.length && hold([]));
