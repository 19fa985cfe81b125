// Elements and lists. Names come from users, so they only ever enter the page as text nodes.

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) {
    node.append(child);
  }
  return node;
}

function add(parent, tag, properties, ...children) {
  return parent.appendChild(element(tag, properties, ...children));
}

// The first `names` columns are flush left.
function addTable(parent, headers, rows, names) {
  const row = (tag, cells) => element("tr", {}, cells.map(
      (cell, column) => element(tag, {className: column < names ? "" : "number"}, cell)));
  return add(parent, "div", {className: "scroll"},
             element("table", {}, row("th", headers), rows.map((cells) => row("td", cells))));
}

// For a table that may have hundreds of rows.
function addLongTable(...table) {
  addTable(...table).classList.add("long");
}

const addFigures = (parent) => add(parent, "div", {className: "figures"});
const addDetails = (parent, title) => add(parent, "details", {}, element("summary", {}, title));

// Calls draw(container, index) now, and again whenever another of `names` is chosen.
function addChoice(parent, label, names, first, draw) {
  const options = names.map((name) => element("option", {}, name));
  const select = element("select", {}, options);
  select.selectedIndex = first;
  if (names.length > 1) {
    add(parent, "p", {}, element("label", {}, label, select));
  }
  const container = add(parent, "div", {});
  select.onchange = () => {
    container.querySelectorAll("canvas").forEach((canvas) => Chart.getChart(canvas)?.destroy());
    container.replaceChildren();
    draw(container, select.selectedIndex);
  };
  select.onchange();
}

const valueText = (value) => typeof value === "string" ? value : JSON.stringify(value);
const labelText = (value) =>
    Number.isInteger(value) && Math.abs(value) >= 1e4 ? fixed(value, 0) : valueText(value);
const distinct = (values) => [...new Set(values)];
const sum = (values) => values.reduce((total, value) => total + value, 0);
const range = (first, end) => Array.from({length: end - first}, (_, index) => first + index);
const inPercent = (shares) => shares.map((share) => 100 * share);
const methodIn = (run, name) => run.methods.find((method) => method.name === name);
const isSeries = (value) => Array.isArray(value) && value.length > 1;

// Dotted keys with their values.
function leaves(value, key) {
  return value === null || typeof value !== "object" || Array.isArray(value) ? [[key, value]] :
      Object.entries(value).flatMap(([name, item]) => leaves(item, key ? `${key}.${name}` : name));
}

const flatten = (table) => leaves(table, "").map(
    ([key, value]) => [key, valueText(value).replaceAll(/,(?=[-\d["])/g, ", ")]);

// These two take a run, or a case of the summary.
function runLabel(run) {
  const grid = Object.entries(run.grid).map(([key, value]) => `${key} = ${labelText(value)}`);
  const replication = run.replication ? [`replication ${run.replication}`] : [];
  return [...(run.case === null ? [] : [run.case]), ...grid, ...replication].join(", ") ||
      `run ${run.run ?? run.runs[0]}`;
}

// For an axis: the grid's values without their keys.
function shortRunLabel(run) {
  const grid = Object.values(run.grid).map(labelText);
  return (run.case === null ? grid : [run.case, ...grid]).join(", ");
}
