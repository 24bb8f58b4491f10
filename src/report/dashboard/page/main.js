// Draws the view that the address names.

import { address, addressOf } from "./address.js";
import { filterControls } from "./controls.js";
import { data } from "./data.js";
import { fill, make } from "./dom.js";
import { activeFilters, selectRows } from "./filters.js";
import { exporterView } from "./views/exporter.js";
import { exportersView } from "./views/exporters.js";
import { issuesView } from "./views/issues.js";
import { modelView } from "./views/model.js";
import { modelsView } from "./views/models.js";
import { overviewView } from "./views/overview.js";
import { projectsView } from "./views/projects.js";
import { requirementsView } from "./views/requirements.js";
import { standardsView } from "./views/standards.js";
import { moment } from "./words.js";

/**
 * By their names in the address. One that is `under` another has no tab of its own.
 * @type {Map<string, {draw: (rows: number[]) => import("./widgets.js").View, under?: string}>}
 */
const VIEWS = new Map([
  ["overview", { draw: overviewView }],
  ["projects", { draw: projectsView }],
  ["issues", { draw: issuesView }],
  ["models", { draw: modelsView }],
  ["model", { draw: modelView, under: "models" }],
  ["requirements", { draw: requirementsView }],
  ["exporters", { draw: exportersView }],
  ["exporter", { draw: exporterView, under: "exporters" }],
  ["standards", { draw: standardsView }],
]);

/** @type {(present: string) => HTMLElement[]} */
const viewTabs = (present) =>
  [...VIEWS]
    .filter(([, view]) => !view.under)
    .map(([name]) =>
      make(
        "a",
        { href: addressOf(name), "aria-current": name === present && "page" },
        name[0].toUpperCase() + name.slice(1),
      ),
    );

/** @returns {HTMLElement} The view's heading. */
function drawPage() {
  const name = VIEWS.has(address().view) ? address().view : "overview";
  const { draw, under = name } = VIEWS.get(name) ?? { draw: overviewView };
  const filters = activeFilters();
  const rows = selectRows(filters);
  const { title, content } = draw(rows);
  const heading = make("h1", { tabindex: -1 }, title);
  document.title = `${title}: IFC archive audit`;
  document.body.dataset.view = name;
  fill(document.getElementById("views"), viewTabs(under));
  fill(document.getElementById("filters"), name !== "exporter" && filterControls(filters, rows, under === "exporters"));
  fill(document.getElementById("view"), heading, content);
  return heading;
}

const { options } = data;
const about = [
  data.root,
  moment(data.started),
  `${options.depth} depth`,
  `header profile ${options.profile}`,
  options.redact && "redacted",
  `ifc-audit ${data.version}`,
];
fill(document.getElementById("about"), about.filter(Boolean).join(" · "));
drawPage();

addEventListener("hashchange", () => {
  // Whoever works a list of choices with the arrow keys must stay in it.
  const chosen = document.activeElement instanceof HTMLSelectElement ? document.activeElement.id : "";
  const heading = drawPage();
  const control = document.getElementById(chosen);
  (control ?? heading).focus({ preventScroll: true });
  if (!control) scrollTo(0, 0);
});

// Paper cannot unfold anything.
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
