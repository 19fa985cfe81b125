// Elements and numbers. Names come from users, so they only ever enter the page as text nodes.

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

function fixed(number, decimals) {
  const rounded = Math.abs(number) < 0.5 * 10 ** -decimals ? 0 : number;
  return rounded.toLocaleString(
      "en-US", {minimumFractionDigits: decimals, maximumFractionDigits: decimals});
}

// What is smaller than this share of a number is taken for rounding error.
const kRounding = 1e-10;
const exponentOf = (number) => Math.floor(Math.log10(Math.abs(number)));

// As on the terminal: two digits of the smallest standard error, but between four and eight digits
// of the largest bound.
function moneyFormat(run) {
  const bounds = run.methods.flatMap((method) => [method.lower, method.dual]).filter(Boolean);
  const largest = Math.max(0, ...bounds.map(({mean}) => Math.abs(mean))) || 1;
  const finest =
      Math.min(largest, ...bounds.map(({se}) => se).filter((se) => se > 1e-7 * largest));
  const leading = exponentOf(largest);
  const decimals = Math.max(0, 3 - leading, Math.min(1 - exponentOf(finest), 7 - leading));
  return (amount) => amount === null ? "–" :
      leading < -5 ? amount.toPrecision(4) : fixed(amount, decimals);
}

const boundText = (money, mean, se) => mean == null ? "–" : `${money(mean)} ± ${money(se)}`;
const percentText = (share) => share === null ? "–" : Math.abs(share) < kRounding ? "0.00%" :
    `${fixed(100 * share, Math.max(2, -1 - exponentOf(share)))}%`;
const valueText = (value) => typeof value === "string" ? value : JSON.stringify(value);
const distinct = (values) => [...new Set(values)];
const sum = (values) => values.reduce((total, value) => total + value, 0);
const isSeries = (value) => Array.isArray(value) && value.length > 1;

function runLabel(run) {
  const grid = Object.entries(run.grid).map(([key, value]) => `${key} = ${valueText(value)}`);
  return (run.case === null ? grid : [run.case, ...grid]).join(", ") || `run ${run.run}`;
}

// For an axis: the grid's values without their keys.
function shortRunLabel(run) {
  const grid = Object.values(run.grid).map(valueText);
  return (run.case === null ? grid : [run.case, ...grid]).join(", ") || `run ${run.run}`;
}
