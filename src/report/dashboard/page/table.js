// A table that shows its first rows, sorts by any column, and saves all its rows as CSV.

import { button, fill, make, saveFile } from "./dom.js";
import { count } from "./words.js";

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} heading
 * @property {(row: Row) => string | number | null} [value] What is sorted and saved. Without it, neither is.
 * @property {(row: Row) => import("./dom.js").Content} [cell] What is shown, if not the value.
 * @property {(row: Row) => number} [order] What is sorted, if not the value.
 * @property {string} [kind] Classes, such as `.number`. `.optional` is left out on a phone, and `.saved` is only saved.
 */

/** As in the run's own tables, so that no spreadsheet takes text for a formula. @type {(value: unknown) => string} */
function csvField(value) {
  if (typeof value !== "string") return String(value ?? "");
  const guarded = value.replace(/([;\t\r\n])(?=[-=+@])/g, "$1'").replace(/^(?=[-=+@\t\r\n])/, "'");
  return /[",\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** @type {<Row>(name: string, columns: Column<Row>[], rows: Row[]) => void} */
function saveCsv(name, columns, rows) {
  const saved = columns.filter((column) => column.value);
  const lines = [
    saved.map((column) => column.heading),
    ...rows.map((row) => saved.map((column) => column.value?.(row))),
  ];
  saveFile(
    `${name}.csv`,
    "text/csv",
    `\uFEFF${lines.map((fields) => `${fields.map(csvField).join(",")}\r\n`).join("")}`,
  );
}

/** Numbers start with the largest, and text with A. @type {<Row>(rows: Row[], column: Column<Row>) => Row[]} */
function sortedBy(rows, column) {
  const keyed = rows.map((row) => ({ row, key: (column.order ?? column.value)?.(row) ?? "" }));
  const sign = keyed.some(({ key }) => typeof key === "number") ? -1 : 1;
  return keyed.sort((a, b) => sign * (a.key < b.key ? -1 : a.key > b.key ? 1 : 0)).map(({ row }) => row);
}

/** @type {<Row>(column: Column<Row>, row: Row, isFirst: boolean) => HTMLElement} */
function tableCell({ heading, value, cell, kind = "" }, row, isFirst) {
  const content = cell ? cell(row) : value?.(row);
  return make(
    `${isFirst ? "th" : "td"}${kind}`,
    isFirst ? { scope: "row" } : { "data-label": heading },
    typeof content === "number" ? count(content) : content,
  );
}

/**
 * @template Row
 * @param {string} name Of the table and its file.
 * @param {Column<Row>[]} columns
 * @param {Row[]} unsorted
 * @param {number} [first] Rows to show until more are asked for.
 * @returns {HTMLElement}
 */
export function dataTable(name, columns, unsorted, first = 25) {
  const holder = make("div.listing", { "data-table": name });
  const shown = columns.filter((column) => column.kind !== ".saved");
  // Sentences do not fit side by side on a phone.
  const isProse =
    shown.some(({ kind }) => kind === ".widest") || shown.filter(({ kind }) => kind === ".wide").length > 1;
  const state = { rows: unsorted, most: first, column: -1, isReversed: false };

  /**
   * Drawing replaces the button that was pressed, so the focus goes to its successor.
   * @type {(selector: string) => void}
   */
  const redraw = (selector) => {
    draw();
    /** @type {?HTMLElement} */ (holder.querySelector(selector) ?? holder.querySelector(".save"))?.focus();
  };
  /** @type {(column: Column<Row>, place: number) => HTMLElement} */
  const heading = (column, place) => {
    if (!column.value) return make(`th${column.kind ?? ""}`, { scope: "col" }, column.heading);
    const sort = () => {
      state.isReversed = state.column === place && !state.isReversed;
      state.rows = state.isReversed ? state.rows.reverse() : sortedBy(unsorted, column);
      state.column = place;
      redraw("[aria-sort] button");
    };
    const isDescending = state.isReversed !== (typeof (column.order ?? column.value)(state.rows[0]) === "number");
    const isSorted = state.column === place;
    const about = { scope: "col", "aria-sort": isSorted && (isDescending ? "descending" : "ascending") };
    return make(
      `th${column.kind ?? ""}`,
      about,
      button("", sort, column.heading, isSorted && (isDescending ? " ▼" : " ▲")),
    );
  };
  const showMore = () => {
    state.most += Math.max(100, state.most);
    redraw(".more");
  };
  function draw() {
    const rows = state.rows.slice(0, state.most);
    const body = rows.map((row) =>
      make(
        "tr",
        shown.map((column, place) => tableCell(column, row, place === 0)),
      ),
    );
    const table = make(
      isProse ? "table.prose" : "table",
      make("thead", make("tr", shown.map(heading))),
      make("tbody", body),
    );
    const isCut = rows.length < state.rows.length;
    const footer = make(
      "div.footer",
      isCut && [
        make("span", `${count(rows.length)} of ${count(state.rows.length)}`),
        button(".link.more", showMore, "Show more"),
      ],
      button(".link.save", () => saveCsv(name, columns, state.rows), "Save as CSV"),
    );
    fill(holder, make("div.scroll", { tabindex: 0 }, table), footer);
  }
  if (unsorted.length) draw();
  else fill(holder, make("p", "None."));
  return holder;
}
