import { $, html, notice, onSubmit, percent, refill, say, show, typedList } from "../dom.js";
import { command, state, watchOn } from "../link.js";
import { chosenRecordings, offerRecordings } from "../recordings.js";

offerRecordings("train", "train-recordings");
onSubmit("train-form", () => command("train", {
  recordings: chosenRecordings(),
  gestures: typedList("train-gestures"),
  recipe: $("recipe").value,
  name: $("model-name").value || state.project.next_model,
}));
onSubmit("push-form", () => command("push", { port: $("push-port").value.trim() }));
$("export").onclick = () => command("export");
$("calibrate").onclick = () => command("calibrate", { recordings: chosenRecordings() });

watchOn("train", ["project", "model"], () => {
  $("model-name").placeholder = state.project.next_model;
  say("use-model", `The chosen model: ${state.model.name ?? "none"}`);
});

watchOn("train", ["training"], () => {
  const { training } = state;
  show("untrained", !training);
  show("trained", training);
  $("start-training").classList.toggle("primary", !training);
  if (!training) return;
  say("trained-name", `Trained ${training.name}`);
  say("accuracy", percent(training.accuracy, 1));
  say("float-accuracy", percent(training.float_accuracy, 1));
  say("parameters", training.parameters);
  refill("confusion", confusionRows(training));
  const caveat = "This wearer is simulated, so these figures say nothing about a real arm.";
  refill("training-advice", [...training.advice.map((text) => notice(text)), ...(training.simulated ? [notice(caveat, "plain")] : [])]);
});

function confusionRows({ labels, confusion, held_out }) {
  const row = (counts, made) => {
    const total = counts.reduce((sum, count) => sum + count);
    const cell = (count, seen) => html("td", {
      class: seen === made ? "" : "negative",
      style: `--heat: ${Math.sqrt(count / total) || 0}`,
      title: `${count} of ${total} windows`,
    }, count ? percent(count / total, 1) : "·");
    return html("tr", {}, html("th", { scope: "row" }, labels[made]), counts.map(cell));
  };
  return [
    html("caption", {}, `Each row is a gesture made; its columns are what the model took it for. Tested on ${held_out}.`),
    html("tr", {}, html("td"), labels.map((label) => html("th", { scope: "col" }, label))),
    ...confusion.map(row),
  ];
}
