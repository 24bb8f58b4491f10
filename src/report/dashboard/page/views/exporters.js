// The exporter benchmark. Its intervals rest on the whole archive, so only the schema and the exporter narrow it.

import { parameter } from "../address.js";
import { data } from "../data.js";
import { make } from "../dom.js";
import { dataTable } from "../table.js";
import { card, choice, interval, link, note } from "../widgets.js";
import { CLASSES, count, counted, percent, STATES, sum } from "../words.js";
import { exporterLink, faultTitle, METHOD, madeBy, SCORE_COLUMNS } from "./exporter.js";

/** @typedef {import("../data.js").Exporter} Exporter */

/** Of a matrix, the largest first. */
const MOST_EXPORTERS = 30;

/** @type {import("../table.js").Column<Exporter>} */
const EXPORTER_COLUMN = { heading: "Exporter", kind: ".wide", value: (exporter) => exporter.name, cell: exporterLink };

/** A toolkit stands in for the application that a file does not name. @type {(exporter: Exporter) => string} */
const levelOf = ({ level }) => (level === "toolkit" ? "application" : level);

/** @type {(exporter: Exporter) => string} */
function signatureOf({ faults }) {
  const signature = faults.filter((fault) => fault.signature);
  return signature.length
    ? faultTitle(signature[0]) + (signature.length > 1 ? `, and ${signature.length - 1} more` : "")
    : "";
}

/** @type {(exporters: Exporter[]) => HTMLElement} */
function scoresCard(exporters) {
  /** @type {(exporter: Exporter) => number} */
  const tierOf = ({ fair }) => fair?.tier ?? Number.MAX_SAFE_INTEGER;
  // Within a tier no order holds, so the largest sample comes first.
  const scored = exporters
    .filter(({ fair }) => fair)
    .sort((a, b) => tierOf(a) - tierOf(b) || (b.fair?.series ?? 0) - (a.fair?.series ?? 0));
  const hasTiers = scored.some(({ fair }) => fair?.tier);
  /** @type {import("../table.js").Column<Exporter>[]} */
  const columns = [
    {
      ...EXPORTER_COLUMN,
      cell: (exporter) => [exporterLink(exporter), exporter.fair?.aheadOf && note(`Ahead of ${exporter.fair.aheadOf}`)],
    },
    { heading: "Tier", kind: hasTiers ? ".number" : ".saved", value: ({ fair }) => fair?.tier ?? null },
    ...SCORE_COLUMNS,
    { heading: "Signature faults", kind: ".wide.optional", value: signatureOf },
  ];
  return card(
    "Score by the faults that the vendor can fix",
    scored.length > 0 &&
      !hasTiers &&
      make("p", make("b", "These models bear out no tiers."), " The list is by the size of the sample."),
    scored.length
      ? dataTable("scores", columns, scored, 10)
      : make("p", "No model of this schema with a known exporter was read deeply enough."),
    note(
      METHOD,
      " Exporters whose intervals overlap share a tier, ",
      `and one with fewer than ${data.benchmark.fewestProjects} projects has none.`,
    ),
  );
}

/** @type {(exporters: Exporter[]) => HTMLElement} */
function sharesCard(exporters) {
  const names = ["schema", "normative", "syntax", "view", "practice", "requirement", "header", "file"].filter((each) =>
    exporters.some(({ classes }) => classes[each]),
  );
  const name = names.find((each) => each === parameter("class")) ?? names[0];
  /** @type {(exporter: Exporter) => import("../data.js").ClassShare} */
  const of = ({ classes }) => classes[name];
  /** @type {(exporter: Exporter) => import("../dom.js").Content} */
  const drawn = (exporter) => {
    const { passed, files, low, high } = of(exporter);
    return interval(passed / files, low, high, `${percent(passed / files)}: ${percent(low)} to ${percent(high)}`);
  };
  /** @type {import("../table.js").Column<Exporter>[]} */
  const columns = [
    EXPORTER_COLUMN,
    { heading: "Files", kind: ".number", value: (exporter) => of(exporter).files },
    { heading: "Pass", kind: ".number", value: (exporter) => of(exporter).passed },
    { heading: "Share, with its interval", kind: ".optional", cell: drawn },
    {
      heading: "Findings per 10,000 instances",
      kind: ".number.optional",
      value: (exporter) => of(exporter).density,
      cell: (exporter) => of(exporter).density?.toFixed(1),
    },
    {
      heading: "Typically breaks",
      kind: ".wide.optional",
      cell: (exporter) =>
        of(exporter).typical.map(({ rule, files, failed }) =>
          make(
            "div",
            link("models", { ...madeBy(exporter), rule }, make("code", rule)),
            make("small", ` ${failed} of ${files}`),
          ),
        ),
    },
  ];
  const { unnamed, leftOut } = data.benchmark;
  return card(
    "Files without errors, whoever is to blame",
    make(
      "div.controls",
      choice(
        "class",
        "Class",
        names.map((value) => ({ value, text: CLASSES[value] })),
        name,
      ),
    ),
    dataTable("shares", columns, exporters.filter(of), 8),
    note(
      "This is no ranking: modellers and settings count too, and so does every revision. ",
      data.options.depth === "header"
        ? "Copies are not detected at header depth, so each counts"
        : "Identical files count once",
      ", and only where the check ran.",
      unnamed > 0 && ` Left out for naming no exporter and no toolkit: ${counted(unnamed, "model")}.`,
      leftOut > 0 && ` The ${count(leftOut)} smallest groups are only in the tables.`,
    ),
  );
}

/**
 * Exporters across, and what they use down, the most used first.
 * @param {string} heading
 * @param {string[]} names
 * @param {Exporter[]} exporters
 * @param {(exporter: Exporter, number: number) => {models: number, text: string, kind: string}} usage
 * @returns {HTMLElement}
 */
function usageMatrix(heading, names, exporters, usage) {
  const compared = exporters.filter(({ inFull }) => inFull > 0).slice(0, MOST_EXPORTERS);
  const used = names.map((_, number) => sum(compared.map((exporter) => usage(exporter, number).models)));
  const numbers = [...names.keys()].filter((number) => used[number] > 0).sort((a, b) => used[b] - used[a]);
  /** @type {(exporter: Exporter) => import("../table.js").Column<number>} */
  const column = (exporter) => ({
    heading: exporter.name,
    kind: ".cell",
    value: (number) => usage(exporter, number).text,
    order: (number) => usage(exporter, number).models,
    cell: (number) => make(`span${usage(exporter, number).kind}`, usage(exporter, number).text || "–"),
  });
  return dataTable(
    heading.toLowerCase(),
    [{ heading, kind: ".wide", value: (number) => names[number] }, ...compared.map(column)],
    numbers,
    8,
  );
}

/** @type {Parameters<typeof usageMatrix>[3]} */
function partUsage({ parts }, number) {
  const states = parts[number] ?? {};
  const text = ["pass", "warn", "fail", "not_checked"]
    .filter((state) => states[state])
    .map((state) => STATES[state].sign + count(states[state]));
  const kind = states.fail ? ".bad" : states.warn || states.not_checked ? ".mixed" : states.pass ? ".good" : "";
  return { models: sum(Object.values(states)), text: text.join(" "), kind };
}

/** @type {Parameters<typeof usageMatrix>[3]} */
function conceptUsage({ concepts, inFull }, number) {
  const models = concepts[number] ?? 0;
  return { models, text: models ? `${count(models)} of ${count(inFull)}` : "", kind: models ? ".good" : "" };
}

/** @returns {import("../widgets.js").View} */
export function exportersView() {
  const { exporters, parts, concepts } = data.benchmark;
  const [level, application] = [parameter("level") ?? "application", parameter("application")];
  const wanted = exporters.filter(
    (exporter) =>
      levelOf(exporter) === level &&
      (application === null || level === "vendor" || exporter.application === application),
  );
  /** @type {Map<string, number>} */
  const sizes = new Map();
  for (const { schema, files } of wanted) sizes.set(schema, (sizes.get(schema) ?? 0) + files);
  const schemas = [...sizes]
    .sort((a, b) => b[1] - a[1])
    .map(([value, files]) => ({ value, text: `${value || "(none)"} (${count(files)})` }));
  const schema = parameter("schema") ?? parameter("of") ?? schemas[0]?.value;
  const chosen = wanted.filter((exporter) => exporter.schema === schema).sort((a, b) => b.files - a.files);
  const levels = ["application", "release", "vendor"].map((value) => ({ value, text: `${value}s` }));
  const content = [
    make(
      "div.controls",
      choice("level", "Compare", levels, level),
      parameter("schema") === null && schemas.length > 0 && choice("of", "In", schemas, schema),
    ),
    chosen.length
      ? [
          scoresCard(chosen),
          sharesCard(chosen),
          card(
            "Scorecard by functional part",
            note("Models that ✓ pass, have ! warnings, have ✗ errors or were ? not checked in buildingSMART's rules."),
            usageMatrix("Part", parts, chosen, partUsage),
          ),
          card(
            "Concepts in use",
            note("A dash means not observed, which is not the same as unsupported."),
            usageMatrix("Concept", concepts, chosen, conceptUsage),
          ),
        ]
      : make("p", "No such model names an exporter or a toolkit."),
  ];
  return { title: "Exporters", content };
}
