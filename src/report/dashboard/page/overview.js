// Impact, health, what to fix first, and contents.

function drawFunnel() {
  const stage = (kind, name, segments, first = segments[0][1] + (segments[1][0] === "warn" ? segments[1][1] : 0)) => {
    const rest = segments.filter(([each, number]) => number > 0 && each !== "pass" && each !== "warn");
    const passing = { label: `passes ${name}`, test: (file) => segments.some(([each, , filter]) => (each === "pass" || each === "warn") && filter.test(file)) };
    const counts = [shows("link", passing, make("b", `✓ ${count(first)}`)), rest.map(([each, number, filter]) => shows("link", filter, `${STATES[each][0]} ${count(number)} ${STATES[each][1]}`))];
    return make(`div.stage${kind}`, { "data-stage": name }, make("span", name), bar(segments, total), make("span.counts", counts));
  };
  const unreadable = run.statuses[data.statuses.indexOf("unreadable")];
  let entered = { label: "readable", test: (file) => file.status !== "unreadable" };
  const stages = [stage("", "Readable", [["pass", total - unreadable, entered], ["unreadable", unreadable, hasStatus("unreadable")]])];
  data.funnel_classes.forEach((name, index) => {
    const before = { ...entered, label: "passed the stages before" };
    stages.push(stage("", CLASSES[name], data.class_statuses.map((each, place) => [each, run.funnel[index][place], both(hasClass(name, each), before)])));
    entered = both(before, hasClass(name, "pass", "warn"));
  });
  const header = run.classes[data.classes.indexOf("header")];
  stages.push(stage(".apart", CLASSES.header, data.class_statuses.map((each, place) => [each, header[place], hasClass("header", each)])));
  return card("From readable to conforming", note("Each stage counts the models that passed the one above. Click a bar or a figure to list its files."), stages,
    legend([...data.class_statuses, "unreadable"]),
    note(`The header policy stands apart: most real files break it, and it says nothing of the model. It alone fails ${counted(run.header_only, "model")} here.`));
}

// Bars for the values of a facet, split by status.
function drawFacet(title, facet, filterOf, { blank = "(unknown)", byValue = false, kind = "", first = 8 } = {}) {
  const rows = facet.values.map((value, index) => ({ value, statuses: facet.groups[index].statuses })).filter((row) => row.value || blank);
  rows.sort((a, b) => (byValue ? b.value.localeCompare(a.value) : sum(b.statuses) - sum(a.statuses)));
  const scale = Math.max(...rows.map((row) => sum(row.statuses)));
  const draw = ({ value, statuses }) => {
    const filter = filterOf(value, `${title}: ${value || blank}`);
    const segments = data.statuses.map((name, index) => [name, statuses[index], both(filter, hasValidity(name))]);
    return make(`div.row${kind}`, shows("label", filter, { title: value }, value || blank), bar(segments, scale), make("span", count(sum(statuses))));
  };
  return make("div", { "data-facet": title }, shortened(rows, first, (shown) => shown.map(draw)));
}

const facetOf = (title, name, options) => drawFacet(title, scope.breakdown.facets[name], (value, label) => hasValue(name, value, label), options);

function drawUnchecked() {
  const rows = data.classes.map((name, index) => [name, run.classes[index][3]]).filter(([name, number]) => number > 0 && name !== "file");
  const draw = ([name, number]) => make("div.row", shows("label", hasClass(name, "not_checked"), CLASSES[name]), bar([["not_checked", number, hasClass(name, "not_checked")]], total), make("span", count(number)));
  const hasReasons = scope.breakdown.facets.reason.values.some((reason) => reason);
  return make("div.cards",
    card("Not checked", note("Not checked is never a pass. A view counts only if there is a definition of it, and requirements only if some were given."), rows.length ? rows.map(draw) : make("p", "Every class was checked on every model.")),
    card("Why the audit stopped short", hasReasons ? facetOf("Reason", "reason", { blank: "", kind: ".wrapped", first: 4 }) : make("p", `Every model was read to ${data.options.depth} depth.`), data.warnings.map((warning) => note(warning))));
}

function drawRules(title, wanted, first) {
  const rules = scope.breaches.map((breaches) => ({ ...data.rules[breaches.number], ...breaches })).filter((rule) => wanted(rule.about));
  if (!rules.length) return null;
  rules.sort((a, b) => b.failed - a.failed || b.warned - a.warned);
  const draw = ({ id, number, about, subjects, failed, warned, findings }) => make("tr", { "data-rule": id },
    make("th.wide", make("b", about.title), note(make("code", id), ` · ${about.why}`),
      subjects.length > 0 && note("Mostly: ", subjects.map(([subject, models]) => `${subject} (${count(models)})`).join(", "))),
    make("td", shows("link.number", breaks(number), counted(failed + warned, "model")), bar([["fail", failed, breaks(number)], ["warn", warned, breaks(number)]], total), make("small", failed ? "errors" : "warnings")),
    make("td.number.optional", count(findings)), make("td", about.fixer));
  const headings = ["What is expected, and why it matters", "Affected", make("th.number.optional", "Findings"), "Who can fix it"];
  return card(title, shortened(rules, first, (shown) => table(".rules", headings, shown.map(draw))));
}

function drawClasses() {
  const rows = data.classes.map((name, index) => [name, run.classes[index]]).filter(([, counts]) => counts[3] < total);
  rows.sort(([a, first], [b, second]) => (a === "header") - (b === "header") || second[2] - first[2]);
  const draw = ([name, counts]) => make("div.stage", { "data-class": name }, make("span", CLASSES[name]),
    bar([2, 1, 0, 3].map((index) => [data.class_statuses[index], counts[index], hasClass(name, data.class_statuses[index])]), total),
    make("span.counts", shows("link", hasClass(name, "fail"), make("b", `✗ ${count(counts[2])} fail`)), counts[1] > 0 && shows("link", hasClass(name, "warn"), `! ${count(counts[1])} warnings only`)));
  return card("Failure classes, over all models", rows.map(draw), legend(["fail", "warn", "pass", "not_checked"]));
}

// Specifications by the groups of a facet.
function drawRequirements(title, facet, filterOf) {
  const columns = facet.groups.map((group, index) => ({ ...group, value: facet.values[index] })).filter((group) => Object.keys(group.requirements).length);
  columns.sort((a, b) => sum(b.statuses) - sum(a.statuses));
  const cell = (column, specification) => {
    const [pass, fail, idle, unchecked, good, bad] = column.requirements[specification] ?? [0, 0, 0, 0, 0, 0];
    if (pass + fail === 0) return make("td", unchecked || !idle ? "? not checked" : "– applied to nothing");
    const about = { title: `${count(good)} elements pass and ${count(bad)} fail; it applied to nothing in ${counted(idle, "model")}` };
    return make(fail ? "td.bad" : "td.good", about, `${fail ? "✗" : "✓"} ${count(pass)} of ${count(pass + fail)}`);
  };
  const rows = (shown) => shown.map(([specification, name]) => make("tr", make("th", name), columns.map((column) => cell(column, specification))));
  const headings = () => ["", ...columns.map(({ value }) => shows("link", filterOf(value, value), value))];
  const part = columns.length < facet.groups.length && ` Showing ${columns.length} of ${facet.groups.length}: the largest that were checked.`;
  return card(title, note("Models that meet each specification, of those that it applied to.", part),
    shortened([...scope.breakdown.specifications.entries()], 15, (shown) => table(".matrix.requirements", headings(), rows(shown))));
}

function drawOverview() {
  const [{ options }, { figures, breakdown }] = [data, scope];
  fill(document.getElementById("about"), `${data.root ? `${data.root} · ` : ""}${moment(data.started)} · ${options.depth} depth · header profile ${options.profile}`,
    options.redact && " · redacted", ` · ifc-audit ${data.version}`);
  section("impact", make("div.tiles", data.impacts.map(({ name, rank, meaning }) =>
    shows("tile", hasImpact(name), { "data-impact": name }, make("b", count(figures.impacts[rank])), impact(name), make("small", meaning)))),
    note("Models by their worst finding. The table issues says what is wrong in each, and who does what."));
  const tiles = data.statuses.map((name, index) => shows("tile", hasStatus(name), { "data-status": name }, make("b", count(run.statuses[index])), state(name),
    name === "fail" && figures.header_only > 0 && make("div", make("small", `${count(figures.header_only)} by header alone`))));
  section("health", make("div.tiles", make("div.tile", { "data-status": "all" }, make("b", count(total)), `models, ${bytes(figures.bytes)}`), tiles),
    drawFunnel(), drawUnchecked());

  section("fix", drawClasses(), drawRules("Rules, by models affected", (rule) => rule.class !== "header", 8), drawRules("Header policy", (rule) => rule.class === "header", 3),
    run.errors + run.warnings === 0 && make("p", "Nothing: there are no findings."), figures.waived > 0 && note(`The policy waives ${counted(figures.waived, "finding")}, which these figures leave out.`),
    breakdown.specifications.length > 0 && [drawRequirements("Requirements by project", breakdown.facets.project, (value, label) => hasValue("project", value, label)),
      drawRequirements("Requirements by exporter", breakdown.facets.application, (value, label) => hasValue("application", value, label))]);

  const copies = { label: "has an identical copy", test: (file) => file.hasCopy() };
  const duplicates = figures.hashed === 0 ? make("p", "Not checked: copies are found from syntax depth on.")
    : figures.copies === 0 ? make("p", "No two models are identical.")
    : make("p", shows("link", copies, { id: "copies" }, `Surplus copies: ${count(figures.copies)}`), ` (${bytes(figures.copied_bytes)}), identical to another model byte for byte. The exporter benchmark counts each content once.`);
  section("contents", note("The bars show each model's status with the header policy set aside."), legend(data.statuses), make("div.cards",
    card("Vendors", facetOf("Vendor", "vendor")), card("Applications", facetOf("Application", "application")),
    card("Schemas", facetOf("Schema", "schema", { blank: "(none)" })), card("Declared views", facetOf("Views", "views", { blank: "(none)" })),
    card("Export years", facetOf("Year", "year", { byValue: true })), card("Projects", facetOf("Project", "project"))), card("Duplicates", duplicates));
}
