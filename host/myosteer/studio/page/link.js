// The page's only state is a copy of the server's, kept up to date over a socket.
import { $, show, withCode } from "./dom.js";

const RETRY_MS = 1000;

export const state = {};

const watchers = [];
const changed = new Set();
let lastCommand = Promise.resolve();

/** Calls `draw` after any of the named parts of the state has changed. */
export function watch(parts, draw) {
  watchers.push({ parts, draw });
}

/** The same, but only while `screen` is showing. */
export function watchOn(screen, parts, draw) {
  watch(["screen", ...parts], () => state.screen === screen && draw());
}

export function update(parts) {
  if (!changed.size) requestAnimationFrame(redraw);
  for (const [name, part] of Object.entries(parts)) {
    state[name] = part;
    changed.add(name);
  }
}

function redraw() {
  const due = watchers.filter(({ parts }) => parts.some((name) => changed.has(name)));
  changed.clear();
  if (state.project) for (const { draw } of due) draw();
}

/** `takeSamples` gets every batch of samples, even while the page is out of sight. */
export function connect(takeSamples) {
  const socket = new WebSocket(`ws://${location.host}/live`);
  socket.onopen = () => show("offline", false);
  socket.onmessage = ({ data }) => {
    const frame = JSON.parse(data);
    if (frame.samples) takeSamples(frame.samples);
    update(frame.project ? { ...frame, screen: state.screen } : frame);
  };
  socket.onclose = () => {
    show("offline", true);
    setTimeout(() => connect(takeSamples), RETRY_MS);
  };
}

/** Resolves to whether it was carried out. Commands queue, or a key's release could pass its press. */
export function command(name, parameters = {}) {
  lastCommand = lastCommand.then(async () => {
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(parameters) };
    const refusal = await fetch(`/command/${name}`, { ...request, keepalive: true }).then(
      (reply) => reply.text(),
      () => "The studio does not answer. Run `myosteer studio` again.",
    );
    show("error", refusal);
    $("error-text").replaceChildren(...withCode(refusal));
    return !refusal;
  });
  return lastCommand;
}
