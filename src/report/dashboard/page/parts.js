// The pieces that every section is built from.

const data = JSON.parse(document.getElementById("data").textContent);
const isLatest = Boolean(data.scopes.latest) && (new URLSearchParams(location.search).get("show") ?? data.shown) === "latest";
const scope = isLatest ? data.scopes.latest : data.scopes.all;
const run = scope.figures;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const total = sum(run.statuses);
const count = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
// Rounding must not turn "nearly all" into "all".
const percent = (share) => `${share > 0 && share < 1 ? Math.min(99, Math.max(1, Math.round(share * 100))) : share * 100}%`;
const moment = (text) => `${text.slice(0, 16).replace("T", " ")} UTC`;

function bytes(number) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(number, 1)) / 3));
  return `${(number / 1000 ** power).toFixed(power ? 1 : 0)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

const STATES = {
  pass: ["✓", "pass"], warn: ["!", "warnings only"], incomplete: ["?", "incomplete"],
  not_checked: ["?", "not checked"], fail: ["✗", "fail"], unreadable: ["∅", "unreadable"],
};
const CLASSES = {
  file: "File", header: "Header policy", syntax: "Syntax", schema: "Schema", view: "Declared view",
  normative: "Normative rules", practice: "Industry practice", requirement: "Requirements",
};

// Makes an element from "tag.class". Strings become text nodes, never markup.
function make(kind, ...contents) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ");
  for (const content of contents.flat(Infinity)) {
    if (content === null || content === undefined || content === false) continue;
    if (content instanceof Node || typeof content !== "object") element.append(content);
    else for (const [name, value] of Object.entries(content)) {
      if (typeof value === "function") element[name] = value;
      else if (value !== false) element.setAttribute(name, value);
    }
  }
  return element;
}

const fill = (element, ...contents) => element.replaceChildren(...make("div", contents).childNodes);
const section = (id, ...contents) => document.getElementById(id).append(...make("div", contents).childNodes);
const card = (title, ...contents) => make("div.card", make("h3", title), contents);
const note = (...contents) => make("p.note", contents);
const state = (name, text = STATES[name][1]) => make("span.state", make(`span.swatch.${name}`), text);
/** @type {(name: string) => HTMLElement} */
const impact = (name) => make("span.state", make(`span.swatch.impact-${name}`), name);
const legend = (names) => make("div.legend", names.map((name) => state(name)));
// A button that shows in the file list what `filter`, a label and a test, lets through.
const shows = (kind, filter, ...contents) => make(`button.${kind}`, { type: "button", onclick: () => showFiles(filter) }, contents);

// A stacked bar. Each segment is a state, a count and perhaps a filter.
function bar(segments, scale) {
  const drawn = segments.filter(([, number]) => number > 0).map(([name, number, filter]) => {
    const about = { style: `flex: 0 1 ${(100 * number) / scale}%`, title: `${count(number)} ${STATES[name][1]}` };
    return filter ? shows(name, filter, about, { tabindex: -1, "aria-label": about.title }) : make(`span.${name}`, about, { role: "img", "aria-label": about.title });
  });
  return make("div.bar", drawn);
}

function table(kind, headings, rows) {
  const heading = (content) => (content instanceof HTMLTableCellElement ? content : make("th", content));
  const head = make("thead", make("tr", headings.map(heading)));
  return make("div.scroll", { tabindex: 0 }, make(`table${kind}`, head, make("tbody", rows)));
}

// Shows the first of `items` through `draw`, and more on request.
function shortened(items, first, draw) {
  const holder = make("div");
  const show = (most) => {
    const onclick = () => { show(most + 100); (holder.querySelector(".more") ?? holder).focus(); };
    const more = items.length > most && make("button.link.more", { type: "button", onclick }, `Showing ${count(most)} of ${count(items.length)}. Show more`);
    fill(holder, draw(items.slice(0, most)), more);
  };
  holder.tabIndex = -1;
  show(first);
  return holder;
}

function choice(id, label, options, onchange) {
  const select = make("select", { id, onchange }, options.map(([value, text]) => make("option", { value }, text)));
  return [make("label", `${label} `, select), select];
}

// Filters that several sections use.
const both = (...filters) => ({ label: filters.map((filter) => filter.label).join(", "), test: (file) => filters.every((filter) => filter.test(file)) });
const hasStatus = (name) => ({ label: `status: ${STATES[name][1]}`, test: (file) => file.status === name });
/** @type {(name: string) => {label: string, test: (file: {impact: string}) => boolean}} */
const hasImpact = (name) => ({ label: `impact: ${name}`, test: (file) => file.impact === name });
const hasValidity = (name) => ({ label: `${STATES[name][1]} apart from the header`, test: (file) => file.validity === name });
const hasClass = (name, ...states) => ({
  label: `${CLASSES[name]}: ${states.map((each) => STATES[each][1]).join(" or ")}`,
  test: (file) => states.includes(file.stateOf(name)),
});
const hasValue = (facet, value, label) => ({ label, test: (file) => file.valueOf(facet) === value });
const breaks = (number) => ({ label: `breaks ${data.rules[number].id}`, test: (file) => file.broken().some((each) => each.rule === number && each.grade < 2) });
