// The exporter benchmark.

const MATRIX_COLUMNS = 10;

function madeBy({ level, name, vendor, toolkit, schema }) {
  const maker = level === "toolkit" ? both(hasValue("toolkit", toolkit, name), hasValue("application", "(unknown)", "no application"))
    : hasValue(level, level === "vendor" ? vendor : name, name);
  return both(maker, hasValue("schema", schema, schema || "no schema"));
}

function drawShares(exporters, name) {
  const rows = exporters.flatMap((exporter) => exporter.classes.filter((row) => row[0] === name).map(([, files, passed, low, high, density]) => ({ exporter, files, passed, low, high, density })));
  if (!rows.length) return make("p", "This class was not checked on any model of this schema with a known exporter.");
  rows.sort((a, b) => b.files - a.files);
  const numberOf = (id) => data.rules.findIndex((rule) => rule.id === id);
  const typical = (exporter) => exporter.rules.filter(([id]) => data.rules[numberOf(id)]?.about?.class === name).sort((a, b) => b[2] - a[2]).slice(0, 3)
    .map(([id, files, failed]) => make("div", shows("link", both(madeBy(exporter), breaks(numberOf(id))), { title: data.rules[numberOf(id)].about.title }, make("code", id)), make("small", ` ${failed} of ${files}`)));
  const draw = ({ exporter, files, passed, low, high, density }) => make("tr", { "data-exporter": exporter.name },
    make("th.wide", shows("link", madeBy(exporter), exporter.name)),
    make("td.number", make("b", percent(passed / files)), make("div", make("small", `${count(passed)} of ${count(files)}`))),
    make("td", make("div.optional", interval(passed / files, low, high)), make("small", `${percent(low)} to ${percent(high)}`)),
    make("td.number.optional", density === null ? "–" : density.toFixed(1)), make("td.wide.optional", typical(exporter)));
  const headings = ["Exporter", make("th.number", "Pass"), "95% interval", make("th.number.optional", "Findings per", make("br"), "10,000 instances"), make("th.optional", "Typically breaks")];
  return shortened(rows, 12, (shown) => table(".shares", headings, shown.map(draw)));
}

// Exporters across, and the `names` that `field` of any of them holds down, the most used by `weight` first.
function drawMatrix(title, about, exporters, field, names, cell, weight) {
  const all = exporters.filter((exporter) => exporter[field].length);
  if (!all.length) return null;
  const holder = make("div");
  const show = (most) => {
    const columns = all.slice(0, most).map((exporter) => [exporter, new Map(exporter[field])]);
    const use = (number) => sum(columns.map(([, cells]) => (cells.has(number) ? weight(cells.get(number)) : 0)));
    const rows = names.map((name, number) => [number, name, use(number)]).filter((row) => row[2] > 0).sort((a, b) => b[2] - a[2] || a[1].localeCompare(b[1]));
    const headings = () => ["", ...columns.map(([exporter]) => shows("link", madeBy(exporter), exporter.name))];
    const draw = ([number, name]) => make("tr", make("th", name), columns.map(([exporter, cells]) => cell(cells.get(number), exporter)));
    const more = all.length > most && make("button.link.more", { type: "button", onclick: () => show(all.length) }, `Showing the ${most} largest of ${all.length} exporters. Show all`);
    fill(holder, shortened(rows, 12, (shown) => table(`.matrix.${field}`, headings(), shown.map(draw))), more);
  };
  show(MATRIX_COLUMNS);
  return card(title, note(about), holder);
}

function scorecardCell([passes, warnings, errors, unchecked, unused]) {
  const shown = [["✓", passes], ["!", warnings], ["✗", errors], ["?", unchecked]].filter(([, number]) => number).map(([sign, number]) => `${sign}${count(number)}`);
  return make(errors ? "td.bad" : warnings || unchecked ? "td.mixed" : passes ? "td.good" : "td", { title: `not used in ${counted(unused, "model")}` }, shown.join(" ") || "–");
}

function drawExporters() {
  const { exporters, concepts, parts, fewest_projects: fewest, left_out: leftOut } = data.benchmark;
  if (!exporters.length) return section("exporters", make("p", "No model names an exporter that is known."));
  const sizes = new Map();
  // A toolkit stands in for the application that a file does not name.
  const levelOf = (exporter) => (exporter.level === "toolkit" ? "application" : exporter.level);
  for (const each of exporters) if (levelOf(each) === "application") sizes.set(each.schema, (sizes.get(each.schema) ?? 0) + each.files);
  const schemas = [...sizes].sort((a, b) => b[1] - a[1]).map(([name, files]) => [name, `${name || "(none)"} (${count(files)})`]);
  const classes = ["schema", "normative", "syntax", "view", "practice", "requirement", "header"].filter((name) => exporters.some((exporter) => exporter.classes.some((row) => row[0] === name)));
  const [scores, shares, matrices] = [make("div"), make("div"), make("div.cards", { style: "grid-template-columns: minmax(0, 1fr)" })];
  const redraw = () => {
    const chosen = exporters.filter((exporter) => levelOf(exporter) === level.value && exporter.schema === schema.value);
    fill(scores, drawScores(chosen));
    fill(shares, drawShares(chosen, name.value));
    const usage = (used, exporter) => (used ? make("td.good", `${count(used)} of ${count(exporter.in_full)}`) : make("td", "–"));
    fill(matrices, drawMatrix("Scorecard by functional part", "Models that ✓ pass, have ! warnings, have ✗ errors or were ? not checked in buildingSMART's rules. A dash means that no model uses the part.", chosen, "parts", parts, scorecardCell, (counts) => sum(counts.slice(0, 4))),
      drawMatrix("Concepts in use", "Models that use each concept. A dash means not observed, which is not the same as unsupported.", chosen, "concepts", concepts, usage, (used) => used));
  };
  const [schemaLabel, schema] = choice("benchmark-schema", "Schema", schemas, redraw);
  const [classLabel, name] = choice("benchmark-class", "Class", classes.map((each) => [each, CLASSES[each]]), redraw);
  const [levelLabel, level] = choice("benchmark-level", "Compare", [["application", "Applications"], ["release", "Releases"], ["vendor", "Vendors"]], redraw);
  redraw();
  const fair = card("Score by the faults that the vendor can fix", scores,
    note("A model starts at 1, and each cause takes a share by its impact. A series votes once, with the newest revision that the exporter wrote. ",
      `The intervals allow for a project's models being alike. Exporters whose intervals overlap share a tier, and one with fewer than ${fewest} projects has none.`));
  const formal = card("Share of models without errors, whoever made them", make("div.controls", classLabel), shares,
    note("This is no ranking: modellers and settings count too, and so does every revision. ",
      data.scopes.all.figures.hashed ? "Identical files count once" : "Copies are not detected at header depth, so each counts", ", and only where the check ran.",
      data.unknown_exporter > 0 && ` Left out for naming no exporter and no toolkit: ${counted(data.unknown_exporter, "model")}.`,
      leftOut > 0 && ` The ${count(leftOut)} smallest groups are only in the tables.`));
  section("exporters", isLatest && note("This section uses earlier revisions too, since they show earlier releases."),
    make("div.controls", levelLabel, schemaLabel), fair, formal, matrices);
}
