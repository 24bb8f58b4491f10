// Figures over some rows.

import { amounts, facets, listedCount, lists, VERDICTS, valuesOf, vocabulary } from "./data.js";
import { fixerTest } from "./filters.js";
import { harm } from "./words.js";

/**
 * @typedef {Record<string, number>} Spread Models by the values of a facet.
 * @typedef {{value: string, rows: number[]}} Group
 * @typedef {import("./data.js").Issue & {models: number, findings: number, elements: number}} Cause
 */

/** @type {(rows: number[], amount?: string) => number} */
export function total(rows, amount = "models") {
  const column = amounts[amount];
  return rows.reduce((found, row) => found + column[row], 0);
}

/** The rows that are single models. @type {(rows: number[]) => number[]} */
export const singles = (rows) => rows.filter((row) => row < listedCount);

/** @type {(rows: number[], facet: string, ...values: string[]) => number[]} */
export function having(rows, facet, ...values) {
  const isWanted = valuesOf(facet).map((value) => values.includes(value));
  const column = facets[facet];
  return rows.filter((row) => isWanted[column[row]]);
}

/** For a facet with a few fixed values. @type {(rows: number[], facet: string) => Spread} */
export function spread(rows, facet) {
  const values = valuesOf(facet);
  const models = values.map(() => 0);
  const [column, weights] = [facets[facet], amounts.models];
  for (const row of rows) models[column[row]] += weights[row];
  return Object.fromEntries(values.map((value, number) => [value, models[number]]));
}

/** The values that occur, the commonest first. @type {(rows: number[], facet: string) => Group[]} */
export function groupBy(rows, facet) {
  const groups = valuesOf(facet).map((value) => ({ value, rows: /** @type {number[]} */ ([]), models: 0 }));
  const [column, weights] = [facets[facet], amounts.models];
  for (const row of rows) {
    groups[column[row]].rows.push(row);
    groups[column[row]].models += weights[row];
  }
  return groups.filter((group) => group.models > 0).sort((a, b) => b.models - a.models);
}

/**
 * Adds up a column of a list, by the entries' keys.
 * @param {number[]} rows
 * @param {import("./data.js").List} list
 * @param {string} column
 * @param {...number} verdicts Those of the entries that count.
 * @returns {Map<number, number>}
 */
export function addUp(rows, { starts, columns }, column, ...verdicts) {
  const { key, verdict, [column]: values } = columns;
  const isWanted = Object.values(VERDICTS).map((each) => verdicts.includes(each));
  /** @type {number[]} */
  const totals = [];
  for (const row of rows) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      if (isWanted[verdict[entry]]) totals[key[entry]] = (totals[key[entry]] ?? 0) + values[entry];
    }
  }
  return new Map(Object.entries(totals).map(([number, found]) => [Number(number), found]));
}

/**
 * The causes in some rows, for the fixer that is asked for, by impact and then by reach. A cause comes once for each
 * impact that it has, in the words that most of those models have.
 * @type {(rows: number[]) => Cause[]}
 */
export function causesIn(rows) {
  const [models, findings, elements] = ["models", "findings", "elements"].map((column) =>
    addUp(rows, lists.issues, column, VERDICTS.fail),
  );
  /** @type {Map<string, Cause>} */
  const causes = new Map();
  for (const [number, reach] of [...models].sort((a, b) => b[1] - a[1])) {
    const issue = vocabulary.issues[number];
    const key = `${issue.impact} ${issue.cause}`;
    const cause = causes.get(key) ?? { ...issue, models: 0, findings: 0, elements: 0 };
    cause.models += reach;
    cause.findings += findings.get(number) ?? 0;
    cause.elements += elements.get(number) ?? 0;
    causes.set(key, cause);
  }
  const wanted = [...causes.values()].filter(fixerTest());
  return wanted.sort((a, b) => harm(b.impact) - harm(a.impact) || b.models - a.models || b.elements - a.elements);
}
