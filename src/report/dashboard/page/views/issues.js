// Causes by impact and reach, with what to do about each.

import { addressOf, parameter } from "../address.js";
import { causesIn, total } from "../counts.js";
import { vocabulary } from "../data.js";
import { make } from "../dom.js";
import { dataTable } from "../table.js";
import { card, impactBadge, link, note } from "../widgets.js";
import { counted, harm } from "../words.js";
import { coordinationCard, departuresIn } from "./coordination.js";

/** @typedef {import("../counts.js").Cause} Cause */

/** @type {(issue: import("../data.js").Issue) => HTMLElement} */
export const adviceFor = ({ advice, source }) =>
  make(
    "p.advice",
    advice,
    source?.startsWith("https://") && [" ", make("a", { href: source, rel: "noreferrer" }, "The vendor's page")],
  );

/** @type {(cause: Cause) => HTMLElement} */
export const causeLink = ({ cause, title }) => link("models", { cause }, title);

/** @type {(name: string, causes: Cause[], first: number) => HTMLElement} */
export function causeTable(name, causes, first) {
  /** @type {import("../table.js").Column<Cause>[]} */
  const columns = [
    {
      heading: "What is wrong",
      kind: ".widest",
      value: (cause) => cause.title,
      cell: (cause) => [make("b", causeLink(cause)), adviceFor(cause), make("small", make("code", cause.cause))],
    },
    {
      heading: "Impact",
      value: (cause) => cause.impact,
      order: (cause) => harm(cause.impact),
      cell: (cause) => impactBadge(cause.impact),
    },
    { heading: "Models", kind: ".number", value: (cause) => cause.models },
    { heading: "Elements", kind: ".number.optional", value: (cause) => cause.elements || null },
    { heading: "Findings", kind: ".number.optional", value: (cause) => cause.findings },
    { heading: "Who can fix it", kind: ".optional", value: (cause) => cause.fixer },
    { heading: "What to do", kind: ".saved", value: (cause) => cause.advice },
    { heading: "Cause", kind: ".saved", value: (cause) => cause.cause },
  ];
  return dataTable(name, columns, causes, first);
}

/** @returns {HTMLElement} */
function fixerTabs() {
  const fixers = [null, ...new Set(vocabulary.issues.map((issue) => issue.fixer).sort())];
  /** @type {(fixer: ?string) => HTMLElement} */
  const tab = (fixer) =>
    make(
      "a.chip",
      { href: addressOf(null, { fixer }), "aria-current": parameter("fixer") === fixer && "true" },
      fixer ?? "anyone",
    );
  return make("nav.chips", { "aria-label": "Who can fix it" }, make("span", "Who can fix it:"), fixers.map(tab));
}

/** @type {(rows: number[]) => import("../widgets.js").View} */
export function issuesView(rows) {
  const causes = causesIn(rows);
  const harmless = causes.filter((cause) => cause.impact === "form");
  const harmful = causes.filter((cause) => cause.impact !== "form");
  const waived = total(rows, "waived");
  const content = [
    fixerTabs(),
    card(
      "What costs a receiver something",
      note("A title leads to the models that have it."),
      causeTable("issues", harmful, 15),
    ),
    coordinationCard(departuresIn(rows)),
    card("Matters of form", note("Rules are broken, and importers cope."), causeTable("form", harmless, 5)),
    waived > 0 && note(`The policy waives ${counted(waived, "finding")}, which these figures leave out.`),
  ];
  return { title: "Issues", content };
}
