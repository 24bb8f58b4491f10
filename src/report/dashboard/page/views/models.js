// The list of models, to search, sort and save.

import { addressOf, parameter } from "../address.js";
import { causesIn, singles, total } from "../counts.js";
import { amounts, entriesOf, findingText, listed, lists, nameOf, valueIn, vocabulary } from "../data.js";
import { fill, make } from "../dom.js";
import { dataTable } from "../table.js";
import { card, impactBadge, modelLink, note, stateBadge } from "../widgets.js";
import { bytes, count, counted, day, harm } from "../words.js";
import { adviceFor } from "./issues.js";

/** @type {(heading: string, facet: string, kind: string) => import("../table.js").Column<number>} */
const facetColumn = (heading, facet, kind) => ({ heading, kind, value: (row) => valueIn(facet, row) });

/** @type {(heading: string, amount: string, kind: string) => import("../table.js").Column<number>} */
const amountColumn = (heading, amount, kind) => ({ heading, kind, value: (row) => amounts[amount][row] || null });

/** @type {import("../table.js").Column<number>[]} */
export const MODEL_COLUMNS = [
  {
    heading: "Model",
    kind: ".wide",
    value: nameOf,
    cell: (row) => [modelLink(row), valueIn("latest", row) === "no" && make("small", " earlier revision")],
  },
  {
    ...facetColumn("Impact", "impact", ""),
    order: (row) => harm(valueIn("impact", row)),
    cell: (row) => impactBadge(valueIn("impact", row)),
  },
  amountColumn("Elements", "elements", ".number.optional"),
  amountColumn("Lost", "lost", ".number"),
  {
    ...facetColumn("Status", "status", ".optional"),
    cell: (row) => stateBadge(valueIn("status", row), valueIn("status", row)),
  },
  amountColumn("Errors", "errors", ".number.optional"),
  amountColumn("Warnings", "warnings", ".number.optional"),
  facetColumn("Exporter", "release", ".optional"),
  facetColumn("Schema", "schema", ".optional"),
  { ...amountColumn("Size", "bytes", ".number.optional"), cell: (row) => bytes(amounts.bytes[row]) },
  facetColumn("Project", "project", ".saved"),
  facetColumn("Latest", "latest", ".saved"),
  { heading: "Exported", kind: ".saved", value: (row) => day(listed.exported[row]) },
];

/** @type {string[]} */
const searchTexts = [];

/** @type {(row: number) => string} */
function searchText(row) {
  const rules = () => entriesOf(lists.rules, row).map((entry) => vocabulary.rules[lists.rules.columns.key[entry]].id);
  const described = () => ["release", "schema", "views"].map((facet) => valueIn(facet, row));
  searchTexts[row] ??= [nameOf(row), ...described(), ...rules(), findingText(row)].join(" ").toLowerCase();
  return searchTexts[row];
}

/** What the cause in the filter is, and what to do. @type {(rows: number[]) => HTMLElement | undefined} */
function causeCard(rows) {
  const wanted = parameter("cause");
  const cause = wanted === null ? undefined : causesIn(rows).find((each) => each.cause === wanted);
  return cause && card(cause.title, note(impactBadge(cause.impact), ` · for ${cause.fixer}`), adviceFor(cause));
}

/** @type {(rows: number[]) => import("../widgets.js").View} */
export function modelsView(rows) {
  const named = singles(rows);
  const [tally, results] = [make("p", { id: "matches", role: "status" }), make("div")];
  /** @type {(text: string) => void} */
  const search = (text) => {
    const words = text.toLowerCase().split(/\s+/).filter(Boolean);
    const matches = named.filter((row) => words.every((word) => searchText(row).includes(word)));
    fill(tally, make("b", counted(matches.length, "model")));
    fill(results, dataTable("models", MODEL_COLUMNS, matches));
  };
  /** @type {(event: Event) => void} */
  const oninput = ({ target }) => {
    const { value } = /** @type {HTMLInputElement} */ (target);
    history.replaceState(null, "", addressOf(null, { search: value || null }));
    search(value);
  };
  const value = parameter("search") ?? "";
  const placeholder = "Search by path, exporter, schema, view, rule, GlobalId or Tag";
  search(value);
  const unnamed = total(rows) - named.length;
  const content = [
    causeCard(rows),
    make(
      "div.card",
      make("input", { id: "search", type: "search", value, placeholder, "aria-label": placeholder, oninput }),
      tally,
      unnamed > 0 &&
        note(
          `To stay small, this list leaves out the ${count(unnamed)} best models. `,
          "The other views count them, and files.csv names them.",
        ),
      results,
    ),
  ];
  return { title: "Models", content };
}
