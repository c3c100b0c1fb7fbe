// Building the page. Strings always become text nodes, so no label can turn into markup.

export const $ = (id) => document.getElementById(id);
export const all = (selector) => [...document.querySelectorAll(selector)];

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element[name] = value;
    else if (value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat());
  return element;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Leaves unchanged text alone, so that screen readers do not repeat it. */
export function say(id, text) {
  if ($(id).textContent !== String(text)) $(id).textContent = text;
}

export function show(id, visible) {
  $(id).hidden = !visible;
}

/** Replaces the children if they differ, and keeps the focus on the one with the same data-key. */
export function refill(id, children) {
  const old = $(id).children;
  if (old.length === children.length && children.every((child, index) => child.isEqualNode(old[index]))) return;
  const key = $(id).contains(document.activeElement) && document.activeElement.dataset.key;
  $(id).replaceChildren(...children);
  if (key) $(id).querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus();
}

export function fillMenu(id, values, chosen = $(id).value) {
  refill(id, values.map((value) => html("option", { value, selected: value === chosen }, value)));
}

export function tickbox(value, checked, ...label) {
  const box = html("input", { type: "checkbox", value, checked, "data-key": value });
  return html("label", { class: "tick" }, box, ...label);
}

export const ticked = (id) => [...$(id).querySelectorAll("input:checked")].map((box) => box.value);

export const typedList = (id) => $(id).value.split(",").map((name) => name.trim()).filter(Boolean);

export function onSubmit(id, act) {
  $(id).onsubmit = (event) => {
    event.preventDefault();
    act();
  };
}

/** Calls `act` when the user leaves a screen, for another one or for another tab. */
export function whenAway(screen, act) {
  addEventListener("hashchange", ({ oldURL }) => oldURL.endsWith(`#${screen}`) && act());
  document.addEventListener("visibilitychange", () => document.hidden && location.hash === `#${screen}` && act());
}

/** `share` and `mark` run from 0 to 1. */
export function setBar(id, share, lit, mark = 0) {
  $(id).style.cssText = `--share: ${Math.min(1, share)}; --mark: ${mark}`;
  $(id).classList.toggle("lit", Boolean(lit));
}

/** Messages put commands between backticks. */
export const withCode = (text) => text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html("code", {}, part) : part));

export const notice = (text, kind = "") => html("p", { class: `notice ${kind}` }, withCode(text));

export function minutes(seconds) {
  const whole = Math.ceil(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

export const percent = (share, digits = 0) => `${(100 * share).toFixed(digits)}%`;
