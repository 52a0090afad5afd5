// The page: totals, the list of routes, charts and sheets, for one plan at a time.

const data = JSON.parse(find("#data").textContent);
const cost = (value) => amount(value, data.unit);
const [chartUnit, perChartUnit] = { m: [" (km)", 1000], s: [" (hours)", 3600] }[data.unit] ?? ["", 1];
const ACTIONS = { serve: "Serve", deadhead: "Drive", unload: "Unload" };
const TURNS = { left: "← left", right: "→ right", straight: "↑ on", "U-turn": "↶ U-turn" };

const map = data.map && new RouteMap(find("#map canvas"), data.map);
/** The routes of the plan on show, each with its name, colour, tick box and sheet. */
let shown = [];

function showPlan(number) {
  const plan = data.solutions[number];
  shown = plan.routes.map((index, n) => {
    const tick = html("input", { type: "checkbox", checked: "", change: refresh });
    const route = data.routes[index];
    const name = `Route ${n + 1}${route.vehicle === null ? "" : ` (${route.vehicle})`}`;
    const entry = { route, name, colour: data.colours[n], tick };
    tick.ariaLabel = `Show ${entry.name}`;
    entry.sheet = html("details", { toggle: () => fillSheet(entry) }, sheetTitle(entry));
    return entry;
  });
  showTotals(plan);
  showList();
  find("#sheets div").replaceChildren(...shown.map((entry) => entry.sheet));
  document.querySelectorAll("#front circle").forEach((circle, n) => {
    circle.classList.toggle("chosen", n === number);
  });
  refresh();
}

function showTotals(plan) {
  const deadheading = shown.reduce((sum, { route }) => sum + route.deadheading, 0);
  const totals = {
    Routes: figure(shown.length),
    Total: cost(plan.cost),
    "Longest route": cost(plan.makespan),
    Deadheading: `${cost(deadheading)} (${figure((100 * deadheading) / (plan.cost || 1))}%)`,
    "Sections served": figure(data.tasks),
    ...(data.skipped.length && { "Not served": figure(data.skipped.length) }),
  };
  const pair = ([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value));
  find("#totals").replaceChildren(...Object.entries(totals).map(pair));
}

const swatch = (colour) => html("span", { class: "swatch", style: `background:${colour}` });

const isTimed = data.routes.some((route) => route.duration !== null);
const showsTime = isTimed && data.routes.some((route) => route.duration !== route.cost);
const duration = (route) =>
  data.timeUnit === "min" ? amount(60 * route.duration, "s") : amount(route.duration, data.timeUnit);

function showList() {
  const unloads = shown.some(({ route }) => route.dumps);
  const rows = shown.map((entry) => {
    const { route, name, colour, tick } = entry;
    const click = () => tickOnly((other) => other === entry);
    const load = data.capacity ? `${figure((100 * route.load) / data.capacity)}%` : figure(route.load);
    const figures = [cost(route.cost), cost(route.deadheading), load];
    const button = html("button", { title: "Show only this route", click }, swatch(colour), name);
    if (showsTime) figures.splice(1, 0, duration(route));
    return [tick, button, ...figures, ...(unloads ? [figure(route.dumps)] : [])];
  });
  const measure = (!data.hasFees && { m: "Length", s: "Time" }[data.unit]) || "Cost";
  const headings = ["", "", measure, ...(showsTime ? ["Takes"] : []), "Deadhead", "Load", ...(unloads ? ["Dumps"] : [])];
  fillTable(find("#routes"), headings, rows, 2);
}

function tickOnly(isWanted) {
  for (const entry of shown) entry.tick.checked = isWanted(entry);
  refresh();
  map?.fitRoutes();
}

function refresh() {
  for (const { sheet, tick } of shown) sheet.classList.toggle("unticked", !tick.checked);
  if (!map) return;
  map.routes = shown.filter(({ tick }) => tick.checked);
  if (map.centre) map.draw();
}

function sheetTitle({ route, name, colour }) {
  const facts = ` ${cost(route.cost)}, ${figure(route.tasks)} to serve, load ${figure(route.load)}${showsTime ? `, ${duration(route)}` : ""}`;
  return html("summary", {}, swatch(colour), html("b", {}, name), html("span", { class: "quiet" }, facts));
}

/** A sheet is built when it is first opened, because a city has hundreds. */
function fillSheet(entry) {
  const { sheet, route } = entry;
  if (sheet.children.length > 1) return;
  if (map) {
    const own = new RouteMap(sheet.appendChild(html("canvas")), data.map);
    Object.assign(own, { fixedSize: [900, 560], routes: [entry] }).fitRoutes();
  }
  const rows = route.sheet.map(([action, turn, street, from, to, metres, own, soFar, load, time], n) => [
    ...[isTimed ? time : figure(n + 1), TURNS[turn] ?? "", ACTIONS[action], street || (metres ? "(unnamed)" : ""), from, to],
    ...[metres ? amount(metres, "m") : cost(own), cost(soFar), figure(load)],
  ]);
  const measure = data.map?.mercator ? "Length" : "Cost";
  const headings = ["", "Turn", "", "Street", "From", "To", measure, "So far", "Load"];
  const table = sheet.appendChild(fillTable(html("table"), headings, rows, 6));
  route.sheet.forEach(([action], n) => (table.tBodies[0].rows[n].className = action));
}

function showCharts() {
  const [total, longest] = [`Total${chartUnit}`, `Longest route${chartUnit}`];
  if (!(find("#history").hidden = data.history.length < 2)) {
    const points = data.history.map(([seconds, best]) => [seconds, best / perChartUnit]);
    find("#history").append(stepChart(points, "Seconds", data.isBalanced ? longest : total, 0));
  }
  if (!(find("#front").hidden = data.solutions.length < 2)) {
    const points = data.solutions.map((plan) => [plan.cost / perChartUnit, plan.makespan / perChartUnit]);
    const chart = find("#front").appendChild(stepChart(points, total, longest, 5));
    chart.querySelectorAll("circle").forEach((circle, n) => {
      const { cost: inAll, makespan, routes } = data.solutions[n];
      const words = `${routes.length} routes, ${cost(inAll)}, longest ${cost(makespan)}`;
      filled(circle, { click: () => showPlan(n) }, [svg("title", {}, words)]);
    });
    // The choice of a plan belongs beside the map that it changes.
    find("#list").prepend(find("#front"));
  }
}

function showSkipped() {
  const locate = (n) => () => {
    map.fit([data.map.skipped[n]]);
    find("#map").scrollIntoView();
  };
  const rows = data.skipped.map((cells, n) => [
    ...cells,
    map ? html("button", { click: locate(n) }, "Show") : "",
  ]);
  fillTable(find("#skipped table"), ["Street", "Why", "In the data", ""], rows);
  find("#skipped").hidden = find("#key-skipped").hidden = !rows.length;
}

function wireMap() {
  const setting = (name) => (event) => {
    map[name] = event.target.checked;
    find("#credit").textContent = map.showsBase ? "© OpenStreetMap contributors" : data.credit;
    map.draw();
  };
  find("#credit").textContent = data.credit;
  find("#base-label").hidden = !data.map.mercator;
  // The tile servers refuse a page that is opened as a file, since it sends no referrer.
  if ((find("#base").disabled = location.protocol === "file:")) {
    find("#base-label").title = "Open this report from a web server to use the base map.";
  }
  find("#base").onchange = setting("showsBase");
  find("#deadheading").onchange = setting("showsDeadheading");
  find("#zoom-in").onclick = () => map.zoom(1.6);
  find("#zoom-out").onclick = () => map.zoom(1 / 1.6);
  find("#fit").onclick = () => map.fitRoutes();
  map.listen();
  map.fitRoutes();
}

find("#rules").textContent = data.rules.join(" · ");
find("#notes ul").append(...data.notes.map((note) => html("li", {}, note)));
find("#notes").hidden = !data.notes.length;
find("#map").hidden = !map;
find("#all").onclick = () => tickOnly(() => true);
find("#none").onclick = () => tickOnly(() => false);
find("#print").onclick = () => print();
addEventListener("beforeprint", () => {
  for (const entry of shown.filter(({ tick }) => tick.checked)) {
    entry.sheet.open = true;
    fillSheet(entry);
  }
});
showCharts();
showSkipped();
showPlan(0);
if (map) wireMap();
