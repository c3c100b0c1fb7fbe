import { $, all, html, minutes, onSubmit, refill, say, setBar, show, tickbox, ticked, typedList, whenAway } from "../dom.js";
import { DRAWN_GESTURES, drawHand, howTo, plainName } from "../drawings/hand.js";
import { drawRing } from "../drawings/ring.js";
import { command, state, update, watchOn } from "../link.js";
import { describe } from "../recordings.js";

const USUAL_GESTURES = 4;

function plan() {
  const [repetitions, hold, rest] = ["repetitions", "hold", "rest"].map((id) => Number($(id).value));
  return { gestures: [...ticked("gestures"), ...typedList("own-gestures")], repetitions, hold, rest };
}

function showDuration() {
  const { gestures, repetitions, hold, rest } = plan();
  say("duration", `${gestures.length} chosen, which takes ${minutes(gestures.length * repetitions * (hold + rest))}`);
}

refill("gestures", DRAWN_GESTURES.map((name, index) => {
  const tile = tickbox(name, index < USUAL_GESTURES, drawHand(name), name);
  return Object.assign(tile, { title: howTo(name) });
}));
showDuration();
$("record-form").oninput = showDuration;
onSubmit("record-form", async () => (await command("record", plan())) && update({ chosen: null }));
$("pause").onclick = () => command(state.recording.running ? "pause" : "carry_on");
$("close-recording").onclick = () => command("close_recording");
for (const button of all("[data-calibrates]")) {
  button.onclick = async () => (await command("record_calibration")) && location.assign("#record");
}
// Nobody can follow cues that are out of sight.
whenAway("record", () => state.recording?.running && command("pause"));

watchOn("record", ["project"], () => {
  const row = (one) => {
    const onclick = () => command("open_recording", { name: one.name });
    const open = html("button", { onclick, "data-key": one.name }, one.done < one.of ? "Finish" : "Open");
    return html("div", { class: "row middle" }, describe(one), one.gestures ? open : []);
  };
  const { recordings } = state.project;
  refill("earlier", recordings.length ? recordings.map(row) : [html("p", { class: "note" }, "None yet.")]);
});

watchOn("record", ["recording", "stream"], () => {
  const { recording, stream } = state;
  const opening = recording && $("session").hidden;
  show("file-warning", stream.from_file);
  show("record-setup", !recording);
  show("session", recording);
  if (!recording) return;
  showCue({ ...recording, cue: recording.cue && inPlainNames(recording) }, stream);
  showTakes(recording);
  drawRing($("session-ring"), stream.activity ?? Array(8).fill(0), stream.poor_pods ?? []);
  if (opening) $("pause").focus();
});

function inPlainNames({ cue, gestures }) {
  const [label, gesture, next_label] = [cue.label, cue.gesture, cue.next_label].map((one) => plainName(one, gestures));
  return { ...cue, label, gesture, next_label };
}

function wording({ cue, running, calibrating }, stream) {
  if (!cue) return ["done", "All recorded", calibrating ? "" : "Redo any repetition that went wrong, or go on."];
  const place = `${cue.gesture}, repetition ${cue.repetition}`;
  if (!running) return ["paused", "Paused", `Everything so far is saved. Next is ${place}.`];
  if (stream.state === "reconnecting") return ["paused", "Waiting for the band", `Nothing is lost. Next is ${place}.`];
  if (cue.label === "rest") return ["rest", "Relax", howTo("rest")];
  return ["hold", `Hold ${cue.label}`, howTo(cue.label)];
}

function showCue(recording, stream) {
  const { cue, running, calibrating } = recording;
  const [phase, title, how] = wording(recording, stream);
  $("cue").dataset.phase = phase;
  say("cue-title", title);
  say("cue-how", how);
  $("countdown").style.strokeDashoffset = ["rest", "hold"].includes(phase) ? cue.seconds_left / cue.seconds - 1 : 0;
  refill("cue-hand", [cue ? drawHand(phase === "paused" ? cue.gesture : cue.label) : html("span", {}, "✓")]);
  const coming = phase === "rest" && cue.next_label;
  const preview = () => [drawHand(coming), html("p", {}, html("b", {}, `Next: ${coming}`), html("br"), howTo(coming))];
  refill("cue-next", coming ? preview() : []);
  say("pause", running ? "Pause" : "Carry on");
  show("pause", cue);
  show("close-recording", !running);
  show("after-recording", !cue);
  say("after-recording", calibrating ? "Steer" : "Analyze it");
  $("after-recording").hash = calibrating ? "steer" : "analyze";
}

function showTakes({ gestures, takes, cue, progress, seconds, name, restarts }) {
  const button = ([gesture, repetition, done]) => html("button", {
    class: done ? "done" : "",
    "aria-current": cue?.gesture === gesture && cue.repetition === repetition ? "step" : false,
    "aria-label": `${done ? "Redo" : "Record"} ${gesture} ${repetition}`,
    "data-key": `${gesture} ${repetition}`,
    onclick: () => command("redo", { gesture, repetition }),
  }, repetition);
  refill("takes", gestures.flatMap((gesture) => [
    html("span", {}, plainName(gesture, gestures)),
    html("div", {}, takes.filter((take) => take[0] === gesture).map(button)),
  ]));
  setBar("session-progress", progress, true);
  say("time-left", minutes((1 - progress) * seconds));
  say("session-name", `Saved as it arrives, in ${name}`);
  say("restarts", restarts ? `Repetitions begun again after a break in the signal: ${restarts}.` : "");
}
