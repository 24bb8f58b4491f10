// What the page knows of the run. A row is a model, or in a very large run a cohort of like models without names.

import { unpack, unpackColumns } from "./packed.js";

/**
 * @typedef {object} Issue A cause, with the impact and the words that it has in some models.
 * @property {string} cause
 * @property {string} impact
 * @property {string} fixer
 * @property {string} title
 * @property {string} advice
 * @property {?string} source The vendor's page that the advice rests on.
 * @property {string} rules
 *
 * @typedef {{id: string, class: string, title: string, why: string, fixer: string}} Rule
 * @typedef {{ids: string, name: string, description: ?string}} Specification
 * @typedef {{specification: number, text: string, instructions: ?string}} Requirement
 *
 * @typedef {object} Departure A row of the table `coordination`.
 * @property {string} project
 * @property {string} check
 * @property {?string} model The path, with the member in brackets.
 * @property {string} found
 * @property {?string} expected
 * @property {?number} agreeing
 * @property {number} compared
 *
 * @typedef {{series: number, projects: number, score: number, low: number, high: number, tier: ?number,
 *   aheadOf: ?string}} Score
 * @typedef {{change: string, version: string, previous: string, chance: number}} FaultChange
 * @typedef {{cause: string, impact: string, affected: number, others: ?number, signature: boolean,
 *   changes: ?FaultChange[]}} Fault
 * @typedef {{files: number, passed: number, low: number, high: number, density: ?number,
 *   typical: {rule: string, files: number, failed: number}[]}} ClassShare
 *
 * @typedef {object} Exporter A vendor, an application, a release or a toolkit, with one schema.
 * @property {string} level
 * @property {string} name
 * @property {string} application The name without the release.
 * @property {?string} vendor
 * @property {?string} toolkit
 * @property {string} schema
 * @property {number} files
 * @property {number} inFull Those read to full depth.
 * @property {?Score} fair
 * @property {Fault[]} faults
 * @property {Record<string, ClassShare>} classes
 * @property {Record<number, number>} concepts Models that use each.
 * @property {Record<number, Record<string, number>>} parts Models by their state in each.
 *
 * @typedef {object} Data
 * @property {string} version
 * @property {string} started
 * @property {{depth: string, profile: string, redact: boolean}} options
 * @property {string[]} warnings
 * @property {string} root The folder that holds all models.
 * @property {string} shown The revisions that the page opens with.
 * @property {{name: string, meaning: string}[]} impacts The worst first, and then `unknown`.
 * @property {string[]} classes
 * @property {{runs: {started: string, options: string, projects: number}[], columns: Record<string, string>}} history
 * @property {{count: number, rows: Departure[],
 *   checks: Record<string, {title: string, advice: string, impact: string, fixer: string}>}} coordination
 * @property {{exporters: Exporter[], concepts: string[], parts: string[], leftOut: number, unnamed: number,
 *   fewestProjects: number}} benchmark
 * @property {{facets: Record<string, string[]>, issues: Issue[], rules: Rule[], specifications: Specification[],
 *   requirements: Requirement[]}} vocabulary
 * @property {string[]} findingFields
 *
 * @typedef {object} PackedRows
 * @property {number} count
 * @property {Record<string, {values?: string[], of: string}>} facets
 * @property {Record<string, string>} amounts
 * @property {Record<string, Record<string, string>>} lists
 * @property {{folders: string[], names: string[], folder: string, series: string, content: string,
 *   exported: string}} listed
 *
 * @typedef {object} List Entries of each row. Their columns are `key`, `verdict`, `models` and two counts.
 * @property {Float64Array} starts Where each row's entries start, and where the last one's end.
 * @property {Record<string, Float64Array>} columns
 *
 * @typedef {{issue: number} & Record<"rule" | "message" | "line" | "instance" | "entity" | "subject" | "element"
 *   | "elementEntity" | "name" | "storey" | "tag" | "type" | "globalId" | "waiver", string>} Finding
 */

/** @type {(id: string) => string} */
const embedded = (id) => document.getElementById(id)?.textContent ?? "";

/** @type {Data} */
export const data = JSON.parse(embedded("data"));
/** @type {PackedRows} */
const packedRows = JSON.parse(embedded("rows"));

export const { vocabulary } = data;
export const rowCount = packedRows.count;
/** The rows before this are single models, the worst first. */
export const listedCount = packedRows.listed.names.length;
/** The values of the column `verdict`, as in `row.rs`. */
export const VERDICTS = { pass: 0, warn: 1, fail: 2, waived: 3, notChecked: 4 };

/** For each row: `models`, `bytes`, `errors`, `warnings`, `waived`, `elements` and `lost`. */
export const amounts = unpackColumns(packedRows.amounts, rowCount);

/** For each facet, the number of each row's value. */
export const facets = unpackColumns(
  Object.fromEntries(Object.entries(packedRows.facets).map(([name, facet]) => [name, facet.of])),
  rowCount,
);

/** @type {(facet: string) => string[]} */
export const valuesOf = (facet) => packedRows.facets[facet].values ?? vocabulary.facets[facet];

/** @type {(facet: string, row: number) => string} */
export const valueIn = (facet, row) => valuesOf(facet)[facets[facet][row]];

/** @type {(name: string) => List} */
function readList(name) {
  const { length, ...columns } = packedRows.lists[name];
  const starts = new Float64Array(rowCount + 1);
  unpack(length, rowCount).forEach((entries, row) => {
    starts[row + 1] = starts[row] + entries;
  });
  return { starts, columns: unpackColumns(columns, starts[rowCount]) };
}

export const lists = {
  issues: readList("issues"),
  rules: readList("rules"),
  specifications: readList("specifications"),
  requirements: readList("requirements"),
};

/** @type {(list: List, row: number) => number[]} */
export const entriesOf = ({ starts }, row) =>
  Array.from({ length: starts[row + 1] - starts[row] }, (_, place) => starts[row] + place);

const { folders, names: fileNames, ...packedListed } = packedRows.listed;

/** For each single model: `folder`, `series`, `content` (0 if unknown) and `exported` (minutes since 1970). */
export const listed = unpackColumns(packedListed, listedCount);

/** The path below the folder that holds all models. @type {(row: number) => string} */
export const nameOf = (row) => folders[listed.folder[row]].slice(data.root.length) + fileNames[row];

/** @type {Map<string, number> | undefined} */
let rowsByName;

/** @type {(name: string) => number | undefined} */
export function rowNamed(name) {
  rowsByName ??= new Map(fileNames.map((_, row) => [nameOf(row), row]));
  return rowsByName.get(name);
}

/** @type {string[] | undefined} */
let findingLines;

/** A line for each single model, with the findings that the page had room for. @type {(row: number) => string} */
export function findingText(row) {
  findingLines ??= embedded("findings").split("\n");
  return findingLines[row];
}

/** @type {(row: number) => Finding[]} */
export function findingsOf(row) {
  /** @type {(string | number)[][]} */
  const findings = JSON.parse(`[${findingText(row)}]`);
  const named = findings.map((values) => data.findingFields.map((field, place) => [field, values[place] ?? ""]));
  return named.map((fields) => /** @type {Finding} */ (Object.fromEntries(fields)));
}
