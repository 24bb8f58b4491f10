// One exporter, on a page that could be sent to its vendor: it names no project, model or other exporter.

import { addressOf, parameter } from "../address.js";
import { data, vocabulary } from "../data.js";
import { button, make, saveFile } from "../dom.js";
import { dataTable } from "../table.js";
import { card, impactBadge, interval, link, note } from "../widgets.js";
import { CLASSES, count, counted, harm, moment, percent } from "../words.js";

/**
 * @typedef {import("../data.js").Exporter} Exporter
 * @typedef {import("../data.js").Fault} Fault
 */

/** A change that is likelier than this to be chance is called uncertain. */
const LIKELY_CHANCE = 0.05;

export const METHOD =
  "A model starts at 1, and each cause that the vendor can fix takes a share: all of it if the file does not open, " +
  "70% if elements are lost, 20% for data and 1% for form. The revisions of a model vote once. The 95% intervals " +
  "allow for a project's models being alike.";

/** The title of a cause, at the impact that it has. @type {(fault: Fault) => string} */
export const faultTitle = ({ cause, impact }) =>
  vocabulary.issues.find((issue) => issue.cause === cause && issue.impact === impact)?.title ?? cause;

/** @type {(exporter: Exporter) => HTMLElement} */
export const exporterLink = ({ name, level, schema }) => link("exporter", { id: name, level, of: schema }, name);

/** The filters that leave an exporter's models. @type {(exporter: Exporter) => import("../address.js").Changes} */
export function madeBy({ level, name, vendor, toolkit, schema }) {
  if (level === "toolkit") return { toolkit, application: "(unknown)", schema };
  return { [level]: level === "vendor" ? vendor : name, schema };
}

/** @type {import("../table.js").Column<Exporter>[]} */
export const SCORE_COLUMNS = [
  {
    heading: "Score",
    kind: ".number",
    value: ({ fair }) => fair?.score ?? null,
    cell: ({ fair }) => make("b", fair?.score.toFixed(2)),
  },
  {
    heading: "95% interval",
    cell: ({ fair }) =>
      fair && interval(fair.score, fair.low, fair.high, `${fair.low.toFixed(2)} to ${fair.high.toFixed(2)}`),
  },
  { heading: "Low", kind: ".saved", value: ({ fair }) => fair?.low ?? null },
  { heading: "High", kind: ".saved", value: ({ fair }) => fair?.high ?? null },
  { heading: "Series", kind: ".number.optional", value: ({ fair }) => fair?.series ?? null },
  { heading: "Projects", kind: ".number.optional", value: ({ fair }) => fair?.projects ?? null },
];

/** An uncertain change is worth telling only of a signature fault. @type {(fault: Fault) => string[]} */
const releasesOf = ({ changes, signature }) =>
  (changes ?? [])
    .filter(({ chance }) => signature || chance <= LIKELY_CHANCE)
    .map(
      ({ change, version, previous, chance }) =>
        `${change} between ${previous} and ${version}${chance > LIKELY_CHANCE ? " (uncertain)" : ""}`,
    );

/** @type {(faults: Fault[], series: number) => HTMLElement} */
function faultTable(faults, series) {
  /** @type {import("../table.js").Column<Fault>[]} */
  const columns = [
    {
      heading: "What is wrong",
      kind: ".widest",
      value: faultTitle,
      cell: (fault) => [faultTitle(fault), note(make("code", fault.cause))],
    },
    { heading: "Cause", kind: ".saved", value: (fault) => fault.cause },
    {
      heading: "Impact",
      value: (fault) => fault.impact,
      order: (fault) => harm(fault.impact),
      cell: (fault) => impactBadge(fault.impact),
    },
    {
      heading: "Series",
      kind: ".number",
      value: (fault) => fault.affected,
      cell: (fault) => `${count(fault.affected)} of ${count(series)}`,
    },
    {
      heading: "Other exporters",
      kind: ".number",
      value: (fault) => fault.others,
      cell: ({ others }) => (others === null ? "–" : percent(others)),
    },
    {
      heading: "Releases",
      kind: ".wide",
      value: (fault) => releasesOf(fault).join("; "),
      cell: (fault) => releasesOf(fault).map((text) => note(text)),
    },
  ];
  return dataTable("faults", columns, faults, faults.length);
}

/** @type {(exporter: Exporter) => HTMLElement} */
function classTable({ classes }) {
  /** @type {import("../table.js").Column<string>[]} */
  const columns = [
    { heading: "Class", value: (name) => CLASSES[name] },
    { heading: "Files checked", kind: ".number", value: (name) => classes[name].files },
    { heading: "Without errors", kind: ".number", value: (name) => classes[name].passed },
    {
      heading: "Most often broken",
      kind: ".wide",
      value: (name) => classes[name].typical.map(({ rule, failed }) => `${rule} (${failed})`).join(", "),
    },
  ];
  return dataTable(
    "classes",
    columns,
    data.classes.filter((name) => classes[name]),
  );
}

/** Without the script and its data, and without what leads back to them. @type {(name: string) => void} */
function saveForVendor(name) {
  const main = /** @type {HTMLElement} */ (document.getElementById("view")?.cloneNode(true));
  for (const control of main.querySelectorAll(".footer, .private")) control.remove();
  for (const control of main.querySelectorAll("a, button")) control.replaceWith(...control.childNodes);
  const metas = [
    make("meta", { charset: "utf-8" }),
    make("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
  ];
  const head = make("head", metas, make("title", name), document.querySelector("style")?.cloneNode(true));
  saveFile(
    `${name}.html`,
    "text/html",
    `<!DOCTYPE html>\n${make("html", { lang: "en" }, head, make("body", main)).outerHTML}`,
  );
}

/** @returns {import("../widgets.js").View} */
export function exporterView() {
  const { exporters } = data.benchmark;
  const exporter = exporters.find(
    ({ name, level, schema }) => name === parameter("id") && level === parameter("level") && schema === parameter("of"),
  );
  if (!exporter) return { title: "No such exporter", content: make("p", link("exporters", {}, "See the exporters")) };
  const { name, schema, fair, faults, files } = exporter;
  const releases = exporters.filter(
    (other) => other.level === "release" && other.application === name && other.schema === schema && other.fair,
  );
  releases.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const scored = exporter.level === "application" ? [exporter, ...releases] : [exporter];
  const content = [
    note(
      `${counted(files, "distinct file")} in ${schema || "no schema"}, audited on ${moment(data.started)} `,
      `to ${data.options.depth} depth with ifc-audit ${data.version}.`,
    ),
    make(
      "div.controls.private",
      button(".plain", () => saveForVendor(name), "Save this page for the vendor"),
      make("a", { href: addressOf("models", madeBy(exporter)) }, "Its models"),
    ),
    fair
      ? [
          card(
            "Score",
            dataTable(
              "scores",
              [
                { heading: "Exporter", kind: ".wide", value: (each) => each.name, cell: exporterLink },
                ...SCORE_COLUMNS,
              ],
              scored,
              scored.length,
            ),
            note(METHOD),
          ),
          card(
            "Signature faults",
            note(
              "At least twice as common as with other exporters. The command ifc-audit " +
                "explain CAUSE gives the rule and its source.",
            ),
            faultTable(
              faults.filter((fault) => fault.signature),
              fair.series,
            ),
          ),
          card(
            "Other faults that the vendor can fix",
            note("The worst of them. The table benchmark_faults has all."),
            faultTable(
              faults.filter((fault) => !fault.signature),
              fair.series,
            ),
          ),
        ]
      : make("p", "It has no score, since none of its models was read deeply enough."),
    card("By the standards, whoever is to blame", classTable(exporter)),
    note("An archive is no random sample, and a file may have been edited after its export."),
  ];
  return { title: `${name}, ${schema || "no schema"}`, content };
}
