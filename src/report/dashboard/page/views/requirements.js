// Projects against the client's specifications, down to the requirement and the element.

import { parameter } from "../address.js";
import { addUp, groupBy, singles } from "../counts.js";
import { entriesOf, findingsOf, lists, nameOf, VERDICTS, vocabulary } from "../data.js";
import { make } from "../dom.js";
import { dataTable } from "../table.js";
import { card, link, modelLink, note, stateBar, stateLegend } from "../widgets.js";
import { count, passRate } from "../words.js";
import { ELEMENT_COLUMNS } from "./model.js";

/**
 * @typedef {object} Compliance How some models fare with a specification or a requirement.
 * @property {number} met Models.
 * @property {number} unmet
 * @property {number} unchecked
 * @property {number} passed Elements.
 * @property {number} failed
 */

/** Of a matrix, the largest first. */
const MOST_GROUPS = 30;
/** Whose elements a specification's page lists. */
const MOST_MODELS_READ = 500;

/**
 * By the numbers of a list's keys.
 * @type {(rows: number[], list: import("../data.js").List) => (key: number) => Compliance}
 */
function complianceIn(rows, list) {
  const [met, unmet, unchecked] = [VERDICTS.pass, VERDICTS.fail, VERDICTS.notChecked].map((verdict) =>
    addUp(rows, list, "models", verdict),
  );
  const [passed, failed] = ["passed", "failed"].map((column) =>
    addUp(rows, list, column, VERDICTS.pass, VERDICTS.fail),
  );
  return (key) => ({
    met: met.get(key) ?? 0,
    unmet: unmet.get(key) ?? 0,
    unchecked: unchecked.get(key) ?? 0,
    passed: passed.get(key) ?? 0,
    failed: failed.get(key) ?? 0,
  });
}

/** The share of the verdicts on some models that are met. @type {(rows: number[]) => string} */
export function shareMet(rows) {
  const [met, unmet] = [VERDICTS.pass, VERDICTS.fail].map((verdict) =>
    [...addUp(rows, lists.specifications, "models", verdict).values()].reduce((a, b) => a + b, 0),
  );
  return passRate(met, unmet);
}

/** @type {(of: (key: number) => Compliance) => import("../table.js").Column<number>[]} */
const complianceColumns = (of) => [
  {
    heading: "Models",
    kind: ".wide.optional",
    cell: (key) => {
      const { met, unmet, unchecked } = of(key);
      return met + unmet + unchecked
        ? stateBar({ pass: met, fail: unmet, not_checked: unchecked }, met + unmet + unchecked)
        : "applies to nothing";
    },
  },
  { heading: "Meet it", kind: ".number", value: (key) => of(key).met },
  { heading: "Do not", kind: ".number", value: (key) => of(key).unmet },
  { heading: "Elements that pass", kind: ".number.optional", value: (key) => of(key).passed },
  { heading: "Elements that fail", kind: ".number", value: (key) => of(key).failed },
];

/** @type {import("../table.js").Column<number>} */
const SPECIFICATION_COLUMN = {
  heading: "Specification",
  kind: ".wide",
  value: (number) => vocabulary.specifications[number].name,
  cell: (number) => link("requirements", { id: String(number) }, vocabulary.specifications[number].name),
};

/** @type {(rows: number[]) => HTMLElement} */
export function specificationsCard(rows) {
  const of = complianceIn(rows, lists.specifications);
  const numbers = [...vocabulary.specifications.keys()].sort((a, b) => of(b).unmet - of(a).unmet);
  const unchecked = {
    heading: "Not checked",
    kind: ".number.optional",
    value: (/** @type {number} */ number) => of(number).unchecked,
  };
  return card(
    "Specifications, the least met first",
    dataTable("specifications", [SPECIFICATION_COLUMN, ...complianceColumns(of), unchecked], numbers, 10),
    stateLegend(["pass", "fail", "not_checked"]),
  );
}

/** @type {(compliance: Compliance) => string} */
function describeCompliance({ met, unmet, unchecked }) {
  if (met + unmet === 0) return unchecked ? "? not checked" : "–";
  return `${unmet ? "✗" : "✓"} ${count(met)} of ${count(met + unmet)}`;
}

/** @type {(title: string, rows: number[], facet: string) => HTMLElement} */
function complianceMatrix(title, rows, facet) {
  const groups = groupBy(rows, facet);
  /** @type {(group: import("../counts.js").Group) => import("../table.js").Column<number>} */
  const column = ({ value, rows: own }) => {
    const of = complianceIn(own, lists.specifications);
    /** @type {(number: number) => HTMLElement} */
    const cell = (number) => {
      const { met, unmet } = of(number);
      const text = describeCompliance(of(number));
      return met + unmet
        ? make(unmet ? "span.bad" : "span.good", link("requirements", { id: String(number), [facet]: value }, text))
        : make("span", text);
    };
    return { heading: value, kind: ".cell", value: (number) => describeCompliance(of(number)), cell };
  };
  return card(
    title,
    note(
      "Models that meet each, of those that it applies to.",
      groups.length > MOST_GROUPS &&
        ` These are the largest ${MOST_GROUPS} of ${count(groups.length)}; a filter shows any other.`,
    ),
    dataTable(
      `requirements-by-${facet}`,
      [SPECIFICATION_COLUMN, ...groups.slice(0, MOST_GROUPS).map(column)],
      [...vocabulary.specifications.keys()],
      15,
    ),
  );
}

/** @type {(rows: number[], number: number) => import("../dom.js").Content} */
function failuresOf(rows, number) {
  const { key, verdict, passed, failed } = lists.specifications.columns;
  const failures = singles(rows).flatMap((row) =>
    entriesOf(lists.specifications, row)
      .filter((entry) => key[entry] === number && verdict[entry] === VERDICTS.fail)
      .map((entry) => ({ row, entry })),
  );
  failures.sort((a, b) => failed[b.entry] - failed[a.entry]);
  const { name } = vocabulary.specifications[number];
  const findings = failures.slice(0, MOST_MODELS_READ).flatMap(({ row }) =>
    findingsOf(row)
      .filter((finding) => finding.rule.startsWith("requirement.") && finding.subject === name && finding.elementEntity)
      .map((finding) => ({ ...finding, row })),
  );
  /** @type {import("../table.js").Column<{row: number}>} */
  const model = { heading: "Model", kind: ".wide", value: ({ row }) => nameOf(row), cell: ({ row }) => modelLink(row) };
  /** @type {import("../table.js").Column<{row: number, entry: number}>[]} */
  const counts = [
    { heading: "Elements that pass", kind: ".number", value: ({ entry }) => passed[entry] },
    { heading: "Elements that fail", kind: ".number", value: ({ entry }) => failed[entry] },
  ];
  return [
    card("Models that do not meet it", dataTable("unmet", [model, ...counts], failures, 10)),
    card(
      "Elements that fail",
      note("As far as this page has room for them. The command handover gives more."),
      dataTable("elements", [model, ...ELEMENT_COLUMNS], findings, 10),
    ),
  ];
}

/** @type {(rows: number[], number: number) => import("../widgets.js").View} */
function specificationView(rows, number) {
  const { name, ids, description } = vocabulary.specifications[number];
  const numbers = [...vocabulary.requirements.keys()].filter(
    (key) => vocabulary.requirements[key].specification === number,
  );
  /** @type {import("../table.js").Column<number>} */
  const requirement = {
    heading: "Requirement",
    kind: ".widest",
    value: (key) => vocabulary.requirements[key].text,
    cell: (key) => [vocabulary.requirements[key].text, note(vocabulary.requirements[key].instructions)],
  };
  const columns = [requirement, ...complianceColumns(complianceIn(rows, lists.requirements))];
  const content = [
    make("p.lead", description),
    note(`From ${ids}. Models that meet it: ${describeCompliance(complianceIn(rows, lists.specifications)(number))}.`),
    numbers.length > 0 &&
      card("Its requirements", dataTable("requirements", columns, numbers), stateLegend(["pass", "fail"])),
    failuresOf(rows, number),
  ];
  return { title: name, content };
}

/** @type {(rows: number[]) => import("../widgets.js").View} */
export function requirementsView(rows) {
  const number = Number(parameter("id") ?? -1);
  if (vocabulary.specifications[number]) return specificationView(rows, number);
  const content = vocabulary.specifications.length
    ? [
        specificationsCard(rows),
        complianceMatrix("By project", rows, "project"),
        complianceMatrix("By exporter", rows, "application"),
      ]
    : make(
        "p",
        "This run was given no requirements. Scan with ",
        make("code", "--ids FILE"),
        " to check the models against a client's IDS.",
      );
  return { title: "Requirements", content };
}
