// Where the latest models of a project disagree.

import { data, rowNamed, valueIn } from "../data.js";
import { make } from "../dom.js";
import { fixerTest } from "../filters.js";
import { dataTable } from "../table.js";
import { card, impactBadge, modelLink, note } from "../widgets.js";
import { count, counted } from "../words.js";

/** @typedef {import("../data.js").Departure} Departure */

/** @type {(departure: Departure) => number | undefined} */
export const departingRow = ({ model }) => (model === null ? undefined : rowNamed(model.slice(data.root.length)));

/**
 * Those of the models in `rows`, and those of their projects that blame none.
 * @type {(rows: number[]) => Departure[]}
 */
export function departuresIn(rows) {
  if (!data.coordination.rows.length) return [];
  const [selected, projects] = [new Set(rows), new Set(rows.map((row) => valueIn("project", row)))];
  const isForFixer = fixerTest();
  return data.coordination.rows.filter((departure) => {
    const row = departingRow(departure);
    return (
      isForFixer(data.coordination.checks[departure.check]) &&
      (row === undefined ? projects.has(departure.project) : selected.has(row))
    );
  });
}

/** @type {(departure: Departure) => import("../dom.js").Content} */
function departingModel(departure) {
  const row = departingRow(departure);
  return row === undefined ? (departure.model ?? `${departure.project}: no majority`) : modelLink(row);
}

/** @type {(departures: Departure[]) => HTMLElement} */
export function coordinationCard(departures) {
  const { checks, rows, count: all } = data.coordination;
  if (["header", "syntax"].includes(data.options.depth)) {
    return card("Coordination", make("p", "Not checked: models are compared from schema depth on."));
  }
  /** @type {import("../table.js").Column<Departure>[]} */
  const columns = [
    {
      heading: "What differs",
      kind: ".wide",
      value: ({ check }) => checks[check].title,
      cell: ({ check }) => [
        make("b", checks[check].title),
        note(impactBadge(checks[check].impact), ` · ${checks[check].advice}`),
      ],
    },
    { heading: "Project", kind: ".saved", value: (departure) => departure.project },
    { heading: "Model", kind: ".wide", value: (departure) => departure.model, cell: departingModel },
    { heading: "It has", kind: ".wide", value: (departure) => departure.found },
    {
      heading: "The others have",
      kind: ".wide",
      value: (departure) => departure.expected,
      cell: ({ expected, agreeing, compared }) => [
        expected,
        agreeing && note(`${count(agreeing)} of ${counted(compared, "model")}`),
      ],
    },
  ];
  return card(
    "Coordination",
    note("Among the latest models of each project. Where no majority agrees, none is blamed."),
    departures.length
      ? dataTable("coordination", columns, departures, 6)
      : make("p", "No model departs from the others."),
    rows.length < all &&
      note(`This page has ${count(rows.length)} of the run's ${count(all)} departures, and coordination.csv has all.`),
  );
}
