// The filters above every view, and the sentence that says what they leave.

import { addressOf, parameter } from "./address.js";
import { groupBy, total } from "./counts.js";
import { data, listedCount, rowCount } from "./data.js";
import { make } from "./dom.js";
import { showsLatest } from "./filters.js";
import { choice } from "./widgets.js";
import { count, counted, harm } from "./words.js";

/** @typedef {import("./filters.js").Filter} Filter */

const everyRow = Array.from({ length: rowCount }, (_, row) => row);

/** @type {(facet: string) => string[]} */
const occurring = (facet) => groupBy(everyRow, facet).map(({ value }) => value);

const CHOICES = [
  {
    facet: "project",
    label: "Project",
    values: occurring("project").sort(new Intl.Collator("en", { numeric: true }).compare),
  },
  { facet: "application", label: "Exporter", values: occurring("application") },
  { facet: "schema", label: "Schema", values: occurring("schema") },
  { facet: "impact", label: "Impact", values: occurring("impact").sort((a, b) => harm(b) - harm(a)) },
];

/** @type {(filters: Filter[], rows: number[]) => string} */
function describeSelection(filters, rows) {
  const [models, all] = [total(rows), total(everyRow)];
  const which = showsLatest() ? "latest revisions only" : "all revisions";
  const isShallow = ["header", "syntax"].includes(data.options.depth);
  const isPartial = listedCount < rowCount && filters.some((filter) => filter.needsNames);
  return [
    models === all ? `${counted(all, "model")}, ${which}.` : `${count(models)} of ${counted(all, "model")}, ${which}.`,
    isShallow ? "This depth reads no GlobalIds, by which revisions are found." : "",
    isPartial ? `This filter can judge only the ${count(listedCount)} worst models, which the page names.` : "",
  ].join(" ");
}

/**
 * @param {Filter[]} filters
 * @param {number[]} rows Those that they leave.
 * @param {boolean} isBenchmark Only the exporter and the schema apply.
 * @returns {import("./dom.js").Content}
 */
export function filterControls(filters, rows, isBenchmark) {
  const choices = CHOICES.filter(({ facet }) => !isBenchmark || facet === "application" || facet === "schema");
  const selects = choices.map(({ facet, label, values }) =>
    choice(
      facet,
      label,
      [{ value: null, text: "all" }, ...values.map((value) => ({ value, text: value || "(none)" }))],
      parameter(facet),
    ),
  );
  if (isBenchmark)
    return [
      selects,
      make("p", { id: "scope" }, "The benchmark rests on all projects and revisions, so no other filter applies."),
    ];
  const revisions = ["all", "latest"].map((value) => ({ value, text: value }));
  const chips = filters
    .filter(({ name }) => !CHOICES.some(({ facet }) => facet === name))
    .map(({ name, label }) =>
      make(
        "a.chip",
        { href: addressOf(null, { [name]: null }), "aria-label": `Remove the filter ${label}` },
        `${label} ✕`,
      ),
    );
  const cleared = Object.fromEntries(filters.map(({ name }) => [name, null]));
  return [
    selects,
    choice("revisions", "Revisions", revisions, showsLatest() ? "latest" : "all"),
    chips,
    make(
      "p",
      { id: "scope" },
      describeSelection(filters, rows),
      filters.length > 0 && make("a", { href: addressOf(null, cleared) }, "Clear the filters"),
    ),
  ];
}
