// The formal verdict: statuses, the funnel, classes and rules, and what the archive holds.

import { addUp, causesIn, groupBy, having, spread, total } from "../counts.js";
import { data, lists, VERDICTS, valuesOf, vocabulary } from "../data.js";
import { make } from "../dom.js";
import { trendCard } from "../history.js";
import { dataTable } from "../table.js";
import { card, link, note, stateBadge, stateBar, stateLegend, tile } from "../widgets.js";
import { bytes, CLASSES, count, counted, STATES } from "../words.js";

/** @typedef {import("../address.js").Changes} Changes */

/** The stages after "readable". A model enters one only if it passed the one before. */
const FUNNEL = ["syntax", "schema", "normative", "view"];
const PASSING = ["pass", "warn"];
const CLASS_STATES = ["pass", "warn", "fail", "not_checked"];

/** @type {(name: string, states: Record<string, number>, scale: number, ...counts: unknown[]) => HTMLElement} */
const stage = (name, states, scale, ...counts) =>
  make("div.stage", { "data-stage": name }, make("span", name), stateBar(states, scale), make("span.counts", counts));

/**
 * `entered` are the filters that leave `rows`.
 * @type {(name: string, rows: number[], scale: number, entered: Changes) => HTMLElement}
 */
function classStage(name, rows, scale, entered) {
  const facet = `${name}_status`;
  const states = spread(rows, facet);
  const others = ["warn", "fail", "not_checked"].filter((state) => states[state] > 0);
  return stage(
    CLASSES[name],
    states,
    scale,
    link("models", { ...entered, [facet]: PASSING }, make("b", `✓ ${count(states.pass + states.warn)}`)),
    others.map((state) =>
      link(
        "models",
        { ...entered, [facet]: state },
        state === "warn"
          ? `(${count(states.warn)} with warnings)`
          : `${STATES[state].sign} ${count(states[state])} ${STATES[state].text}`,
      ),
    ),
  );
}

/** @type {(rows: number[]) => HTMLElement} */
function funnelCard(rows) {
  const scale = total(rows);
  const readable = valuesOf("status").filter((status) => status !== "unreadable");
  let entering = having(rows, "status", ...readable);
  /** @type {Changes} */
  let entered = { status: readable };
  const unreadable = scale - total(entering);
  const stages = [
    stage(
      "Readable",
      { pass: scale - unreadable, unreadable },
      scale,
      link("models", entered, make("b", `✓ ${count(scale - unreadable)}`)),
      unreadable > 0 && link("models", { status: "unreadable" }, `∅ ${count(unreadable)} unreadable`),
    ),
  ];
  for (const name of FUNNEL) {
    stages.push(classStage(name, entering, scale, entered));
    entering = having(entering, `${name}_status`, ...PASSING);
    entered = { ...entered, [`${name}_status`]: PASSING };
  }
  const byHeader = link("models", { header_only: "yes" }, counted(total(having(rows, "header_only", "yes")), "model"));
  return card(
    "From readable to conforming",
    note("Each stage counts the models that passed the one above."),
    stages,
    stateLegend([...CLASS_STATES, "unreadable"]),
    note(
      "The header policy stands apart: most real files break it, and it says nothing of the model. It alone fails ",
      byHeader,
      " here.",
    ),
  );
}

/** @type {(title: string, rows: number[], facet: string, blank: string) => HTMLElement} */
function facetTable(title, rows, facet, blank) {
  const groups = groupBy(rows, facet).filter(({ value }) => value || blank);
  const scale = groups.length ? total(groups[0].rows) : 0;
  if (facet === "year") groups.sort((a, b) => b.value.localeCompare(a.value));
  /** @type {import("../table.js").Column<import("../counts.js").Group>[]} */
  const columns = [
    {
      heading: title,
      kind: ".text",
      value: ({ value }) => value,
      cell: ({ value }) => link("models", { [facet]: value }, value || blank),
    },
    { heading: "By status", kind: ".share", cell: (group) => stateBar(spread(group.rows, "validity"), scale) },
    { heading: "Models", kind: ".number", value: (group) => total(group.rows) },
  ];
  return dataTable(facet, columns, groups, 6);
}

/** @type {(rows: number[]) => HTMLElement[]} */
function ruleCards(rows) {
  const [failed, warned] = [VERDICTS.fail, VERDICTS.warn].map((verdict) => addUp(rows, lists.rules, "models", verdict));
  const causes = causesIn(rows).sort((a, b) => b.models - a.models);
  const broken = [...addUp(rows, lists.rules, "findings", VERDICTS.fail, VERDICTS.warn)].map(([number, findings]) => ({
    ...vocabulary.rules[number],
    findings,
    fail: failed.get(number) ?? 0,
    warn: warned.get(number) ?? 0,
  }));
  broken.sort((a, b) => b.fail - a.fail || b.warn - a.warn);
  /** @type {(id: string) => HTMLElement | false} */
  const mostly = (id) => {
    const own = causes.filter(({ cause, rules }) => cause !== id && rules.split("; ").includes(id)).slice(0, 4);
    return own.length > 0 && note("Mostly: ", own.map(({ cause, models }) => `${cause} (${count(models)})`).join(", "));
  };
  const scale = total(rows);
  /** @type {import("../table.js").Column<typeof broken[number]>[]} */
  const columns = [
    {
      heading: "What is expected, and why",
      kind: ".widest",
      value: (rule) => rule.title,
      cell: ({ id, title, why }) => [
        make("b", { "data-rule": id }, link("models", { rule: id }, title)),
        note(make("code", id), ` · ${why}`),
        mostly(id),
      ],
    },
    { heading: "Rule", kind: ".saved", value: (rule) => rule.id },
    { heading: "Models", kind: ".number", value: (rule) => rule.fail + rule.warn },
    {
      heading: "As",
      kind: ".optional",
      cell: ({ fail, warn }) => [stateBar({ fail, warn }, scale), make("small", fail ? "errors" : "warnings")],
    },
    { heading: "Findings", kind: ".number.optional", value: (rule) => rule.findings },
    { heading: "Who can fix it", kind: ".optional", value: (rule) => rule.fixer },
  ];
  return [
    card(
      "Rules, by models affected",
      dataTable(
        "rules",
        columns,
        broken.filter((rule) => rule.class !== "header"),
        6,
      ),
    ),
    card(
      "Header policy",
      dataTable(
        "header-rules",
        columns,
        broken.filter((rule) => rule.class === "header"),
        3,
      ),
    ),
  ];
}

/** @type {(rows: number[]) => HTMLElement} */
function duplicatesCard(rows) {
  const copies = having(rows, "copy", "yes");
  if (data.options.depth === "header")
    return card("Duplicates", make("p", "Not checked: copies are found from syntax depth on."));
  const found = [
    link("models", { twins: "yes" }, `Surplus copies: ${count(total(copies))}`),
    ` (${bytes(total(copies, "bytes"))}), each identical to another model byte for byte.`,
  ];
  return card("Duplicates", make("p", copies.length ? found : "None of these is a copy of another model."));
}

/** @type {(rows: number[]) => import("../widgets.js").View} */
export function standardsView(rows) {
  const statuses = spread(rows, "status");
  const contents = [
    { title: "Vendor", facet: "vendor", blank: "(unknown)" },
    { title: "Application", facet: "application", blank: "(unknown)" },
    { title: "Schema", facet: "schema", blank: "(none)" },
    { title: "Declared views", facet: "views", blank: "(none)" },
    { title: "Export year", facet: "year", blank: "(unknown)" },
    { title: "Project", facet: "project", blank: "(none)" },
  ];
  const content = [
    make(
      "div.tiles",
      tile({}, total(rows), `models, ${bytes(total(rows, "bytes"))}`),
      Object.entries(statuses).map(([status, models]) =>
        tile({ status }, models, { "data-status": status }, stateBadge(status)),
      ),
    ),
    funnelCard(rows),
    card(
      "Each class, over all models",
      note(
        "Not checked is never a pass. A view counts only if there is a definition of it, " +
          "and requirements only if some were given.",
      ),
      data.classes.map((name) => classStage(name, rows, total(rows), {})),
      stateLegend(CLASS_STATES),
    ),
    make(
      "div.cards",
      card("Not checked, which gives exit 1", facetTable("Reason", rows, "unchecked", "")),
      card(
        "Why the audit stopped short",
        facetTable("Reason", rows, "reason", ""),
        data.warnings.map((warning) => note(warning)),
      ),
    ),
    ruleCards(rows),
    card(
      "Contents",
      note("The bars show each model's status with the header policy set aside."),
      stateLegend(valuesOf("status")),
      make(
        "div.cards",
        contents.map(({ title, facet, blank }) => facetTable(title, rows, facet, blank)),
      ),
    ),
    duplicatesCard(rows),
    trendCard(true),
  ];
  return { title: "Standards", content };
}
