// The figures of earlier runs, and the trend through them.

import { address } from "./address.js";
import { data, valuesOf } from "./data.js";
import { make } from "./dom.js";
import { activeFilters, showsLatest } from "./filters.js";
import { unpackColumns } from "./packed.js";
import { dataTable } from "./table.js";
import { card, impactBar, impactLegend, note, stateBar, stateLegend } from "./widgets.js";
import { CLASSES, moment, passRate, sum } from "./words.js";

/**
 * @typedef {object} Point A run, for the projects and revisions that are asked for.
 * @property {string} started
 * @property {string[]} otherOptions Those in which it differs from the present run.
 * @property {(column: string) => number} figure A column of the table `projects`, added up.
 * @property {number} models
 * @property {Record<string, number>} impacts
 * @property {Map<string, number>} losing Models that may lose elements, by project.
 */

const historyColumns = unpackColumns(data.history.columns, sum(data.history.runs.map((run) => run.projects)));

/** @type {(options: string) => string[]} */
function otherOptions(options) {
  const [own, present] = [options, data.history.runs.at(-1)?.options ?? ""].map((text) => text.split(", "));
  const flags = own.map((option) => option.split(" ")[0]);
  const missing = present.map((option) => option.split(" ")[0]).filter((flag) => !flags.includes(flag));
  return [...own.filter((option) => !present.includes(option)), ...missing.map((flag) => `no ${flag}`)];
}

/** The present run comes first. A run that had none of the projects is left out. @returns {Point[]} */
export function trendPoints() {
  const wanted = address().parameters.getAll("project");
  const names = valuesOf("project");
  const [models, prefix] = showsLatest() ? ["latest", "latest"] : ["models", "impact"];
  let end = 0;
  const points = data.history.runs.map(({ started, options, projects }) => {
    end += projects;
    const all = Array.from({ length: projects }, (_, place) => end - projects + place);
    const rows = all.filter((row) => !wanted.length || wanted.includes(names[historyColumns.project[row]]));
    /** @type {(column: string) => number} */
    const figure = (column) => sum(rows.map((row) => historyColumns[column][row]));
    /** @type {(row: number) => [string, number]} */
    const losing = (row) => [
      names[historyColumns.project[row]],
      historyColumns[`${prefix}_file`][row] + historyColumns[`${prefix}_element`][row],
    ];
    const impacts = Object.fromEntries(data.impacts.map(({ name }) => [name, figure(`${prefix}_${name}`)]));
    return {
      started,
      otherOptions: otherOptions(options),
      figure,
      models: figure(models),
      impacts,
      losing: new Map(rows.map(losing)),
    };
  });
  return points.reverse().filter((point, place) => place === 0 || point.models > 0);
}

/** @type {() => HTMLElement | false} */
export const historyNote = () =>
  activeFilters().some((filter) => filter.name !== "project") &&
  note("Earlier runs are kept by project and revisions only, so the other filters do not apply here.");

/** @type {(point: Point, outcome: string) => number} */
export const requirementsWith = (point, outcome) =>
  point.figure(`${showsLatest() ? "latest_" : ""}requirements_${outcome}`);

/**
 * Statuses and classes are kept for all revisions only.
 * @type {(scale: number) => import("./table.js").Column<Point>[]}
 */
function formalColumns(scale) {
  const statuses = valuesOf("status");
  /** @type {(name: string) => import("./table.js").Column<Point>} */
  const share = (name) => ({
    heading: CLASSES[name],
    kind: ".number",
    value: (point) => passRate(point.figure(`${name}_passed`), point.figure(`${name}_failed`)),
  });
  return [
    {
      heading: "By status",
      kind: ".wide",
      cell: (point) => stateBar(Object.fromEntries(statuses.map((name) => [name, point.figure(name)])), scale),
    },
    { heading: "Models", kind: ".number", value: (point) => point.figure("models") },
    { heading: "Errors", kind: ".number", value: (point) => point.figure("errors") },
    ...["syntax", "schema", "normative", "view", "header"].map(share),
  ];
}

/** @type {(scale: number) => import("./table.js").Column<Point>[]} */
const impactColumns = (scale) => [
  { heading: "By impact", kind: ".wide", cell: (point) => impactBar(point.impacts, scale) },
  { heading: "Models", kind: ".number", value: (point) => point.models },
  { heading: "Lose elements", kind: ".number", value: (point) => point.impacts.file + point.impacts.element },
  { heading: "Lose data", kind: ".number", value: (point) => point.impacts.data },
  { heading: "Departures", kind: ".number", value: (point) => point.figure("departures") },
  {
    heading: "Requirements met",
    kind: ".number",
    value: (point) => passRate(requirementsWith(point, "passed"), requirementsWith(point, "failed")),
  },
];

/** By impact, or else by the standards. @type {(isFormal: boolean) => HTMLElement | false} */
export function trendCard(isFormal) {
  const points = trendPoints();
  if (points.length < 2) return false;
  const scale = Math.max(...points.map((point) => (isFormal ? point.figure("models") : point.models)));
  /** @type {import("./table.js").Column<Point>} */
  const run = {
    heading: "First found",
    value: (point) => point.started,
    cell: ({ started, otherOptions: other }) => [
      make("span.state", moment(started)),
      other.length > 0 && note(`${other.join(", ")}: not comparable`),
    ],
  };
  return card(
    "Trend",
    note(
      "A row for each run that changed a figure, the newest first.",
      isFormal && " It counts all revisions, and a percentage is of the models that were checked.",
    ),
    historyNote(),
    dataTable("trend", [run, ...(isFormal ? formalColumns : impactColumns)(scale)], points, 8),
    isFormal ? stateLegend(valuesOf("status")) : impactLegend(),
  );
}
