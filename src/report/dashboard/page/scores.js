// The fair benchmark: scores by the causes that a vendor can fix, and each exporter's signature faults.

/**
 * @typedef {{series: number, projects: number, score: number, low: number, high: number, tier: ?number,
 *   ahead_of: ?string}} Score
 * @typedef {{change: string, version: string, previous: string, chance: number}} FaultChange
 * @typedef {{cause: string, title: string, impact: string, affected: number, others: ?number,
 *   changes: ?FaultChange[]}} SignatureFault
 * @typedef {{name: string, fair: ?Score, faults: SignatureFault[]}} Exporter
 */

/** A change that is likelier than this to be chance is called uncertain. */
const LIKELY_CHANCE = 0.05;

/** @type {(value: number, low: number, high: number) => HTMLElement} */
const interval = (value, low, high) => make("div.interval",
  make("i", { style: `left: ${low * 100}%; width: ${(high - low) * 100}%` }), make("b", { style: `left: ${value * 100}%` }));

/** @type {(change: FaultChange) => string} */
const describeChange = ({ change, version, previous, chance }) =>
  `${change} between ${previous} and ${version}${chance > LIKELY_CHANCE ? " (uncertain)" : ""}`;

/** @type {(exporter: Exporter) => HTMLElement | string} */
function drawSignature({ faults, fair }) {
  /** @type {(fault: SignatureFault) => HTMLElement} */
  const draw = (fault) => make("li", impact(fault.impact), ` ${fault.title}`,
    note(make("code", fault.cause), ` · ${count(fault.affected)} of ${count(fair.series)}`,
      fault.others !== null && `, others ${percent(fault.others)}`, (fault.changes ?? []).map((change) => ` · ${describeChange(change)}`)));
  if (!faults.length) return "none seen";
  return make("details", make("summary", faults[0].title, faults.length > 1 && make("small", ` and ${faults.length - 1} more`)), make("ul.faults", faults.map(draw)));
}

/** @type {(exporters: Exporter[]) => HTMLElement} */
function drawScores(exporters) {
  // Within a tier no order holds, so the largest sample comes first.
  const rows = exporters.filter((exporter) => exporter.fair)
    .sort((a, b) => (a.fair.tier ?? Infinity) - (b.fair.tier ?? Infinity) || b.fair.series - a.fair.series);
  if (!rows.length) return make("p", `No model of this schema with a known exporter was read to ${data.options.depth} depth by a release that knows causes.`);
  /** @type {(exporter: Exporter) => HTMLElement} */
  const draw = (exporter) => {
    const { series, projects, score, low, high, tier, ahead_of: behind } = exporter.fair;
    return make("tr", { "data-score": exporter.name },
      make("td", tier ?? "–"), make("th.wide", shows("link", madeBy(exporter), exporter.name), behind && note(`Ahead of ${behind}`)),
      make("td.number", make("b", score.toFixed(2)), make("div", make("small", `${count(series)} series, ${counted(projects, "project")}`))),
      make("td", interval(score, low, high), make("small", `${low.toFixed(2)} to ${high.toFixed(2)}`)), make("td.wide", drawSignature(exporter)));
  };
  const headings = () => ["Tier", "Exporter", make("th.number", "Score"), "95% interval", "Signature faults"];
  return make("div", rows.every((exporter) => !exporter.fair.tier) && make("p", make("b", "These models bear out no tiers."), " The list is by the size of the sample."),
    shortened(rows, 10, (shown) => table(".scores", headings(), shown.map(draw))));
}
