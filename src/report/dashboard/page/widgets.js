// The pieces that the views are built from. Each state has a texture and a word besides its colour.

import { addressOf } from "./address.js";
import { data, nameOf } from "./data.js";
import { button, copyText, make } from "./dom.js";
import { count, STATES } from "./words.js";

/**
 * @typedef {import("./dom.js").Content} Content
 * @typedef {import("./address.js").Changes} Changes
 * @typedef {{title: string, content: Content}} View
 */

/** @type {(title: string, ...contents: Content[]) => HTMLElement} */
export const card = (title, ...contents) => make("section.card", make("h2", title), contents);

/** @type {(...contents: Content[]) => HTMLElement} */
export const note = (...contents) => make("p.note", contents);

/** @type {(view: ?string, changes: Changes, ...contents: Content[]) => HTMLElement} */
export const link = (view, changes, ...contents) => make("a", { href: addressOf(view, changes) }, contents);

/** @type {(row: number) => HTMLElement} */
export const modelLink = (row) => link("model", { id: nameOf(row) }, nameOf(row));

/** @type {(name: string, text?: string) => HTMLElement} */
export const stateBadge = (name, text = STATES[name].text) => make("span.state", make(`span.swatch.${name}`), text);

/** @type {(name: string) => HTMLElement} */
export const impactBadge = (name) => stateBadge(`impact-${name}`, name);

/** @type {(names: string[]) => HTMLElement} */
export const stateLegend = (names) =>
  make(
    "div.legend",
    names.map((name) => stateBadge(name)),
  );

/** @type {() => HTMLElement} */
export const impactLegend = () =>
  make(
    "div.legend",
    data.impacts.map(({ name }) => impactBadge(name)),
  );

/**
 * A figure that leads to its models.
 * @type {(changes: Changes, models: number, ...contents: Content[]) => HTMLElement}
 */
export const tile = (changes, models, ...contents) =>
  make("a.tile", { href: addressOf("models", changes) }, make("b", count(models)), contents);

/**
 * A stacked bar.
 * @param {{kind: string, label: string, models: number}[]} segments
 * @param {number} scale The models of a full bar.
 * @returns {HTMLElement}
 */
function bar(segments, scale) {
  const drawn = segments.filter(({ models }) => models > 0);
  const said = drawn.map(({ label, models }) => `${count(models)} ${label}`);
  const spans = drawn.map(({ kind, models }, place) =>
    make(`span.${kind}`, { style: `flex: 0 1 ${(100 * models) / scale}%`, title: said[place] }),
  );
  return make("div.bar", { role: "img", "aria-label": said.join(", ") || "none" }, spans);
}

/** @type {(states: Record<string, number>, scale: number) => HTMLElement} */
export const stateBar = (states, scale) =>
  bar(
    Object.entries(states).map(([kind, models]) => ({ kind, label: STATES[kind].text, models })),
    scale,
  );

/** @type {(impacts: Record<string, number>, scale: number) => HTMLElement} */
export const impactBar = (impacts, scale) =>
  bar(
    data.impacts.map(({ name }) => ({ kind: `impact-${name}`, label: name, models: impacts[name] })),
    scale,
  );

/** On a scale from 0 to 1. @type {(value: number, low: number, high: number, text: string) => HTMLElement[]} */
export const interval = (value, low, high, text) => [
  make(
    "div.interval",
    make("i", { style: `left: ${low * 100}%; width: ${(high - low) * 100}%` }),
    make("b", { style: `left: ${value * 100}%` }),
  ),
  make("small", text),
];

/** @type {(facts: [string, Content][]) => HTMLElement} */
export const factList = (facts) =>
  make(
    "dl",
    facts.filter(([, value]) => value).map(([name, value]) => [make("dt", name), make("dd", value)]),
  );

/** @type {(text: string, label: string, ...contents: Content[]) => HTMLElement} */
export function copyButton(text, label, ...contents) {
  const done = make("span.copied", { role: "status" });
  const onclick = async () => {
    await copyText(text);
    done.textContent = "copied";
    setTimeout(() => done.replaceChildren(), 2000);
  };
  return make("span.copy", button(".link", onclick, { title: label }, contents), done);
}

/**
 * A list to choose from, which sets a parameter of the address.
 * @param {string} name
 * @param {string} label
 * @param {{value: ?string, text: string}[]} options
 * @param {?string} chosen
 * @returns {HTMLElement}
 */
export function choice(name, label, options, chosen) {
  /** @type {(event: Event) => void} */
  const onchange = ({ target }) => {
    location.hash = addressOf(null, { [name]: options[/** @type {HTMLSelectElement} */ (target).selectedIndex].value });
  };
  const items = options.map(({ value, text }) => make("option", { selected: value === chosen }, text));
  return make("label", make("span", label), make("select", { id: `choose-${name}`, onchange }, items));
}
