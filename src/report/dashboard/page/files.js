// The list of files, and the findings of one.

const PAGE = 25;
const GRADES = [["fail", "error"], ["warn", "warning"], ["not_checked", "waived"]];
const listing = JSON.parse(document.getElementById("listing").textContent);
const FACETS = data.scopes.all.breakdown;
const copiesOf = new Map();

class Model {
  constructor([file, ...findings]) {
    const [folder, name, member, status] = file;
    [this.classes, this.facets, this.size, this.errors, this.warnings, this.content, this.rules, this.harm, this.series, this.isLatest] = file.slice(4);
    this.impact = data.impacts.find(({ rank }) => rank === this.harm).name;
    this.path = listing.folders[folder] + name;
    this.name = this.path.slice(data.root.length) + (member && ` [${member}]`);
    this.rank = status % 5;
    this.status = data.statuses[this.rank];
    this.validity = data.statuses[Math.floor(status / 5)];
    this.findings = findings;
    if (this.content && (this.isLatest || !isLatest)) copiesOf.set(this.content, (copiesOf.get(this.content) ?? 0) + 1);
  }
  stateOf(name) { return data.class_statuses[(this.classes >> (2 * data.classes.indexOf(name))) & 3]; }
  valueOf(facet) { return FACETS.facets[facet].values[this.facets[FACETS.order.indexOf(facet)]]; }
  hasCopy() { return copiesOf.get(this.content) > 1; }
  broken() {
    return Array.from({ length: this.rules.length / 2 }, (_, index) => ({ rule: Math.floor(this.rules[2 * index] / 3), grade: this.rules[2 * index] % 3, count: this.rules[2 * index + 1] }));
  }
  searchable() {
    const described = ["release", "schema", "views"].map((facet) => this.valueOf(facet));
    return (this.text ??= [this.path, this.name, ...described, ...this.broken().map(({ rule }) => data.rules[rule].id), ...this.findings.map((finding) => finding[4])].join(" ").toLowerCase());
  }
}

const everyRevision = listing.files.map((entry) => new Model(entry));
const models = everyRevision.filter((file) => file.isLatest || !isLatest);
const COLUMNS = [
  ["File", ".wide", (file) => file.name, (file) => [make("button.link", { type: "button", onclick: () => openFile(file) }, file.name), !file.isLatest && make("small", " earlier revision")]],
  ["Impact", "", (file) => -(file.harm * data.statuses.length + file.rank), (file) => impact(file.impact)],
  ["Status", ".optional", (file) => -file.rank, (file) => state(file.status, file.status)],
  ["Errors", ".number", (file) => -file.errors, (file) => count(file.errors)],
  ["Warnings", ".number.optional", (file) => -file.warnings, (file) => count(file.warnings)],
  ["Exporter", ".optional", (file) => file.valueOf("release"), (file) => file.valueOf("release")],
  ["Schema", ".optional", (file) => file.valueOf("schema"), (file) => file.valueOf("schema")],
  ["Size", ".number.optional", (file) => -file.size, (file) => bytes(file.size)],
];
const view = { filter: null, column: 1, direction: 1, page: 0, matches: models };
const search = make("input", { id: "search", type: "search", placeholder: "Search by path, exporter, schema, view or rule", "aria-label": "Search the files", oninput: () => refilter() });
const [statusLabel, statusChoice] = choice("status", "Status", [["", "any"], ...data.statuses.map((name) => [name, name])], () => refilter());
const [chip, tally, results] = [make("span"), make("p", { id: "matches", "aria-live": "polite" }), make("div")];

function openFile(file) {
  const dialog = document.getElementById("detail");
  const twins = file.hasCopy() ? models.filter((other) => other.content === file.content && other !== file) : [];
  const revisions = everyRevision.filter((other) => other.series === file.series && other !== file && other.valueOf("project") === file.valueOf("project"));
  const named = (files) => files.slice(0, 5).map((other) => other.name).join(", ") + (files.length > 5 ? ` and ${count(files.length - 5)} more` : "");
  const facts = [["Impact", impact(file.impact)], ["Status", state(file.status)], ["Project", file.valueOf("project")],
    ["Latest revision", named(revisions.filter((other) => other.isLatest))], [file.isLatest ? "Earlier revisions" : "Other revisions", named(revisions.filter((other) => !other.isLatest))],
    ["Stopped short", file.valueOf("reason")], ["Exporter", file.valueOf("release")], ["Schema", file.valueOf("schema")], ["Views", file.valueOf("views")],
    ["Exported", file.valueOf("year")], ["Size", bytes(file.size)], ["Identical to", named(twins)]];
  const drawFinding = ([, grade, line, instance, globalId, entity, subject, message]) => {
    const place = [line && `line ${line}`, [entity, instance && `#${instance}`].join(" ").trim(), globalId && `GlobalId ${globalId}`, subject, grade === 2 && "waived"];
    return make("li", message, make("div", make("small", place.filter(Boolean).join(" · "))));
  };
  const drawRule = ({ rule, grade, count: number }) => {
    const { id, about } = data.rules[rule];
    const findings = file.findings.filter((finding) => finding[0] === rule).sort((a, b) => a[2] - b[2]);
    return [make("h4", state(GRADES[grade][0], `${count(number)} × ${GRADES[grade][1]} `), make("code", id)), about && note(`Expected: ${about.title}. Who can fix it: ${about.fixer}.`), make("ul", findings.map(drawFinding)),
      findings.length < number && note(`Showing ${findings.length} of ${count(number)}. The table findings and the command ifc-audit check have more.`)];
  };
  const broken = file.broken().sort((a, b) => a.grade - b.grade);
  fill(dialog, make("div.top", make("h3", { id: "detail-title" }, data.root + file.name), make("button.plain", { type: "button", onclick: () => dialog.close() }, "Close")),
    make("dl", facts.filter(([, value]) => value).map(([name, value]) => [make("dt", name), make("dd", value)])),
    make("div.legend", data.classes.map((name) => state(file.stateOf(name), `${CLASSES[name]}: ${STATES[file.stateOf(name)][1]}`))),
    broken.length ? broken.map(drawRule) : make("p", "No findings."));
  dialog.showModal();
}

function resort() {
  const [key, order] = [COLUMNS[view.column][2], (a, b) => (a < b ? -1 : a > b ? 1 : 0)];
  for (const file of models) file.key = key(file);
  models.sort((a, b) => view.direction * order(a.key, b.key) || order(a.name, b.name));
}

function refilter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const passes = (file) => (!statusChoice.value || file.status === statusChoice.value) && (!view.filter || view.filter.test(file));
  view.matches = models.filter((file) => passes(file) && words.every((word) => file.searchable().includes(word)));
  view.page = 0;
  const clear = () => { view.filter = null; refilter(); search.focus(); };
  fill(chip, view.filter && make("button.chip", { type: "button", onclick: clear, "aria-label": `Remove the filter ${view.filter.label}` }, `${view.filter.label} ✕`));
  drawList();
}

function drawList() {
  const from = view.page * PAGE;
  const shown = view.matches.slice(from, from + PAGE);
  // Drawing replaces the button that was pressed, so the keyboard's focus is handed to its successor.
  const button = (kind, id, action, ...contents) => make(`button${kind}`, { id, type: "button", onclick: () => { action(); document.getElementById(id).focus(); } }, contents);
  const heading = ([name, kind], index) => {
    const sort = () => { view.direction = view.column === index ? -view.direction : 1; view.column = index; resort(); refilter(); };
    const descending = view.direction > 0 === (typeof models[0]?.key === "number");
    return make(`th${kind}`, { "aria-sort": view.column === index && (descending ? "descending" : "ascending") }, button("", `sort-${name}`, sort, name, view.column === index && (descending ? " ▼" : " ▲")));
  };
  const pages = Math.ceil(view.matches.length / PAGE);
  const turn = (name, step) => button(".plain", `page-${name}`, () => { view.page = (view.page + step + pages) % pages; drawList(); }, name);
  fill(tally, make("b", counted(view.matches.length, "model")), pages > 1 && `, showing ${count(from + 1)} to ${count(from + shown.length)}`);
  fill(results, table(".files", COLUMNS.map(heading), shown.map((file) => make("tr", COLUMNS.map(([, kind, , draw]) => make(`td${kind}`, draw(file)))))),
    pages > 1 && make("div.controls.pager", turn("Previous", -1), turn("Next", 1)));
}

function showFiles(filter) {
  view.filter = filter;
  search.value = statusChoice.value = "";
  refilter();
  const heading = document.querySelector("#files h2");
  heading.focus({ preventScroll: true });
  heading.scrollIntoView();
}

drawOverview();
drawProjects();
drawExporters();
section("files", make("div.card", models.length < total && make("p", { id: "partial" }, `To stay small, this list holds ${count(models.length)} of the ${count(total)} models, the worst first. The figures above and files.csv cover all.`),
  make("div.controls", search, statusLabel, chip), tally, results));
resort();
refilter();
