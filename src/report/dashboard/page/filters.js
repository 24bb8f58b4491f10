// From the address to the rows that every figure counts.

import { address, parameter } from "./address.js";
import { data, facets, listed, listedCount, lists, rowCount, VERDICTS, valuesOf, vocabulary } from "./data.js";
import { CLASSES, STATES } from "./words.js";

/**
 * @typedef {object} Filter
 * @property {string} name Its parameter.
 * @property {string} label
 * @property {(row: number) => boolean} admits
 * @property {boolean} needsNames It can judge single models only, and no cohorts.
 */

/** @type {Record<string, string>} */
const FACET_LABELS = {
  application: "exporter",
  validity: "apart from the header",
  unchecked: "not checked",
  reason: "stopped short",
  header_only: "fails by the header alone",
  ...Object.fromEntries(Object.entries(CLASSES).map(([name, label]) => [`${name}_status`, label])),
};

/** @type {() => boolean} */
export const showsLatest = () => (parameter("revisions") ?? data.shown) === "latest";

/** @type {(name: string, values: string[]) => Filter} */
function facetFilter(name, values) {
  const isWanted = valuesOf(name).map((value) => values.includes(value));
  const column = facets[name];
  const said = values.map((value) => STATES[value]?.text ?? (value || "(none)")).join(" or ");
  return {
    name,
    label: `${FACET_LABELS[name] ?? name}: ${said}`,
    admits: (row) => isWanted[column[row]],
    needsNames: false,
  };
}

/** @type {(name: string, label: string, list: import("./data.js").List, isWanted: boolean[]) => Filter} */
function entryFilter(name, label, { starts, columns: { key, verdict } }, isWanted) {
  /** @type {(row: number) => boolean} */
  const admits = (row) => {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      if (isWanted[key[entry]] && verdict[entry] !== VERDICTS.waived) return true;
    }
    return false;
  };
  return { name, label, admits, needsNames: true };
}

/** @type {() => Filter} */
function twinFilter() {
  /** @type {Map<number, number>} */
  const copies = new Map();
  for (const content of listed.content) copies.set(content, (copies.get(content) ?? 0) + 1);
  copies.delete(0);
  /** @type {(row: number) => boolean} */
  const admits = (row) => (copies.get(listed.content[row]) ?? 0) > 1;
  return { name: "twins", label: "has an identical copy", admits, needsNames: true };
}

/** Whether an issue is for the fixer that is asked for. @type {() => (issue: {fixer: string}) => boolean} */
export function fixerTest() {
  const fixer = parameter("fixer");
  return (issue) => fixer === null || issue.fixer === fixer;
}

/** @type {(name: string, values: string[]) => Filter[]} */
function filtersFor(name, values) {
  const [value] = values;
  if (Object.hasOwn(facets, name)) return [facetFilter(name, values)];
  if (name === "twins") return [twinFilter()];
  if (name === "rule") {
    const isWanted = vocabulary.rules.map((rule) => rule.id === value);
    return [entryFilter(name, `breaks ${value}`, lists.rules, isWanted)];
  }
  if (name === "cause" || name === "fixer") {
    const isWanted = vocabulary.issues.map((issue) => issue[name] === value);
    return [entryFilter(name, name === "cause" ? `has ${value}` : `has an issue for ${value}`, lists.issues, isWanted)];
  }
  return [];
}

/** Those in the address, without the one for revisions. @returns {Filter[]} */
export function activeFilters() {
  const { parameters } = address();
  return [...new Set(parameters.keys())].flatMap((name) => filtersFor(name, parameters.getAll(name)));
}

/** @type {(filters: Filter[]) => number[]} */
export function selectRows(filters) {
  const all = showsLatest() ? [...filters, facetFilter("latest", ["yes"])] : filters;
  const length = filters.some((filter) => filter.needsNames) ? listedCount : rowCount;
  let rows = Array.from({ length }, (_, row) => row);
  for (const { admits } of all) rows = rows.filter(admits);
  return rows;
}
