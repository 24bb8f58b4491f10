// Projects, where their models disagree, and the trend.

/**
 * A row of the table `projects`, or those of one run added up. Its other columns are counts too.
 * @typedef {{project: string, models: number, latest: number, departures: number, errors: number}} Tally
 * @typedef {Tally & {started: string, options: string}} TrendPoint
 * @typedef {{project: string, check: string, path: ?string, member: ?string, found: string, expected: ?string,
 *   agreeing: ?number, compared: number, title: string, advice: string}} Departure
 * @typedef {{label: string, test: (file: Model) => boolean}} Filter
 */

/** @type {(tally: Tally) => number} */
const modelsOf = (tally) => (isLatest ? tally.latest : tally.models);

/** @type {(tally: Tally, impact: string) => number} */
const withImpact = (tally, impact) => tally[`${isLatest ? "latest" : "impact"}_${impact}`];

/** @type {(passed: number, failed: number) => string} */
const passRate = (passed, failed) => (passed + failed ? percent(passed / (passed + failed)) : "not checked");

/** @type {(tally: Tally) => string} */
function requirementsMet(tally) {
  const prefix = isLatest ? "latest_" : "";
  return passRate(tally[`${prefix}requirements_passed`], tally[`${prefix}requirements_failed`]);
}

/** @type {(tally: Tally, scale: number) => HTMLElement} */
function impactBar(tally, scale) {
  const segment = ({ name }) => {
    const models = withImpact(tally, name);
    const title = `${count(models)} of impact ${name}`;
    const style = `flex: 0 1 ${(100 * models) / scale}%`;
    return models > 0 && make(`span.impact-${name}`, { style, title, role: "img", "aria-label": title });
  };
  return make("div.bar", data.impacts.map(segment));
}

/** @type {() => HTMLElement} */
const impactLegend = () => make("div.legend", data.impacts.map(({ name }) => impact(name)));

/** @type {(...headings: string[]) => HTMLElement[]} */
const numberHeadings = (...headings) => headings.map((heading) => make("th.number", heading));

/** Says which revisions the page shows, with a link to the others. @type {() => void} */
function drawScope() {
  const { models, latest } = data.trend.at(-1);
  const earlier = counted(models - latest, "earlier revision");
  const link = (show, text) => make("a", { href: `?show=${show}` }, text);
  const said = !data.scopes.latest ? ["Showing all models. None is an earlier revision of another."]
    : isLatest ? [`Showing the latest revisions, without ${earlier}. `, link("all", "Show all models")]
    : [`Showing all models, with ${earlier}. `, link("latest", "Show the latest revisions alone")];
  const isShallow = ["header", "syntax"].includes(data.options.depth);
  fill(document.getElementById("scope"), said, isShallow && " This depth reads no GlobalIds, by which revisions are found.");
}

/** @type {() => HTMLElement} */
function drawProjectList() {
  const { rows, count: projects } = data.projects;
  const scale = Math.max(...rows.map(modelsOf));
  const hasRequirements = Boolean(data.options.ids);
  /** @type {(tally: Tally) => HTMLElement} */
  const draw = (tally) => make("tr", { "data-project": tally.project },
    make("th.wide", shows("link", hasValue("project", tally.project, `project: ${tally.project}`), tally.project)),
    make("td.wide", impactBar(tally, scale)),
    [modelsOf(tally), withImpact(tally, "file") + withImpact(tally, "element"), tally.models - tally.latest, tally.departures]
      .map((number) => make("td.number", count(number))),
    hasRequirements && make("td.number", requirementsMet(tally)));
  const headings = () => ["Project", "Models by impact",
    ...numberHeadings("Models", "Lose elements", "Earlier revisions", "Departures", ...(hasRequirements ? ["Requirements met"] : []))];
  return card("Projects, the worst first", shortened(rows, 12, (shown) => table(".projects", headings(), shown.map(draw))),
    impactLegend(), rows.length < projects && note(`The other ${count(projects - rows.length)} are in projects.csv.`));
}

/** @type {() => HTMLElement} */
function drawCoordination() {
  /** @type {Departure[]} */
  const all = data.projects.departures;
  const total = data.trend.at(-1).departures;
  if (!total) {
    const isShallow = ["header", "syntax"].includes(data.options.depth);
    return card("Coordination", make("p", isShallow ? "Not checked: models are compared from schema depth on." : "No latest model departs from the others of its project."));
  }
  /** @type {(row: Departure) => HTMLElement} */
  const draw = (row) => {
    const name = row.path && row.path.slice(data.root.length) + (row.member ? ` [${row.member}]` : "");
    const model = name ? shows("link", { label: name, test: (file) => file.name === name }, name) : `${row.project}: no majority`;
    return make("tr", { "data-check": row.check },
      make("th.wide", make("b", row.title), note(row.advice)), make("td.wide", model), make("td.wide", row.found),
      make("td.wide", row.expected, row.agreeing && note(`${count(row.agreeing)} of ${counted(row.compared, "model")}`)));
  };
  const list = make("div");
  const redraw = () => {
    const rows = all.filter((row) => !project.value || row.project === project.value);
    const headings = ["What differs, and what to do", "Model", "It has", "The others have"];
    fill(list, shortened(rows, 6, (shown) => table(".departures", headings, shown.map(draw))));
  };
  const names = [...new Set(all.map((row) => row.project))].sort().map((name) => [name, name]);
  const [label, project] = choice("coordination-project", "Project", [["", "all"], ...names], redraw);
  redraw();
  return card("Coordination", note("Among the latest models of each project. Where no majority agrees, none is blamed."),
    make("div.controls", label), list, all.length < total && note(`The other ${count(total - all.length)} are in coordination.csv.`));
}

/** @type {() => HTMLElement} */
function drawTrend() {
  /** @type {TrendPoint[]} */
  const points = data.trend.toReversed();
  const scale = Math.max(...points.map(modelsOf));
  const present = points[0].options.split(", ");
  // Statuses and classes are kept for all revisions only.
  const classes = isLatest ? [] : ["syntax", "schema", "normative", "view", "header"];
  /** @type {(point: TrendPoint) => HTMLElement} */
  const draw = (point) => {
    const own = point.options.split(", ");
    const other = [...own.filter((option) => !present.includes(option)),
      ...present.map((option) => option.split(" ")[0]).filter((flag) => !own.some((option) => option.startsWith(`${flag} `))).map((flag) => `no ${flag}`)];
    return make("tr", make("th", moment(point.started), other.length > 0 && note(`${other.join(", ")}: not comparable`)),
      make("td.wide", impactBar(point, scale)),
      !isLatest && make("td", bar(data.statuses.map((name) => [name, point[name]]), scale)),
      [count(modelsOf(point)), count(point.departures), requirementsMet(point), ...(isLatest ? [] : [count(point.errors)]),
        ...classes.map((name) => passRate(point[`${name}_passed`], point[`${name}_failed`]))].map((text) => make("td.number", text)));
  };
  const headings = () => ["First found", "Models by impact", ...(isLatest ? [] : ["By status"]),
    ...numberHeadings("Models", "Departures", "Requirements", ...(isLatest ? [] : ["Errors"]), ...classes.map((name) => name[0].toUpperCase() + name.slice(1)))];
  return card("Trend", note("A row for each run that changed a figure, the newest first. A percentage is the share that passes, of what was checked."),
    shortened(points, 10, (shown) => table(".trend", headings(), shown.map(draw))), impactLegend(), !isLatest && legend(data.statuses));
}

/** @type {() => void} */
function drawProjects() {
  drawScope();
  section("projects", drawProjectList(), drawCoordination(), data.trend.length > 1 && drawTrend());
}
