// Figures, drawn by Chart.js.

// Okabe and Ito's colours, which stay distinct for the colour-blind, but for a purple in
// the place of their second blue; and then darker ones.
const kColours =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#6a51a3", "#7f7f7f", "#b8a900",
     "#003a5c", "#7a3500", "#00523c", "#7d3b60", "#8a6000", "#3b2a66", "#3b3b3b", "#5f5800"];
const colourAt = (index) => kColours[index % kColours.length];
const inColour = (colour) => ({borderColor: colour, backgroundColor: colour});

const kSky = "#56b4e9";
const kInk = "#1d2430";
const kStandardErrors = 2;

Object.assign(Chart.defaults, {animation: false, maintainAspectRatio: false, locale: "en-US",
                               color: kInk, devicePixelRatio: 3});
Object.assign(Chart.defaults.plugins.legend.labels,
              {boxWidth: 12, filter: ({text}) => Boolean(text)});
Chart.defaults.scales.linear.ticks.callback = tickText;
Chart.defaults.datasets.bar.maxBarThickness = 48;

// A dataset may have `errors`, a standard error for each of its numbers.
function errorRange(dataset, index) {
  const [value, error] = [dataset.data[index], dataset.errors?.[index]];
  return value == null || !error ? null :
      [value - kStandardErrors * error, value + kStandardErrors * error];
}

// Sets the points of one category side by side, so that none hides another.
Chart.register({
  id: "sideBySide",
  beforeDatasetsDraw(chart) {
    const {data: {datasets, labels}, scales: {x}} = chart;
    datasets.forEach((dataset, set) => {
      if (dataset.showLine !== false) return;
      const step = Math.min(14, 0.7 * x.width / labels.length / datasets.length);
      chart.getDatasetMeta(set).data.forEach((point, index) => {
        point.x = x.getPixelForValue(index) + step * (set - (datasets.length - 1) / 2);
      });
    });
  },
});

Chart.register({
  id: "errorBars",
  afterDataLimits(chart, {scale}) {
    if (scale.id !== "y") return;
    chart.data.datasets.forEach((dataset, set) => dataset.data.forEach((_, index) => {
      const ends = chart.isDatasetVisible(set) && errorRange(dataset, index);
      if (ends) {
        scale.min = Math.min(scale.min, ends[0]);
        scale.max = Math.max(scale.max, ends[1]);
      }
    }));
  },
  afterDatasetDraw(chart, {index: set, meta}) {
    const {ctx, scales} = chart;
    const dataset = chart.data.datasets[set];
    const cap = Math.min(5, scales.x.width / dataset.data.length / 8);
    ctx.save();
    ctx.strokeStyle = meta.type === "bar" ? kInk : dataset.borderColor;
    ctx.beginPath();
    meta.data.forEach(({x}, index) => {
      const ends = errorRange(dataset, index)?.map((end) => scales.y.getPixelForValue(end)) ?? [];
      ends.forEach((y, end) => {
        ctx.moveTo(x - cap, y);
        ctx.lineTo(x + cap, y);
        ctx.moveTo(x, y);
        ctx.lineTo(x, ends[1 - end]);
      });
    });
    ctx.stroke();
    ctx.restore();
  },
});

const kNumberAxis = {type: "linear", ticks: {maxRotation: 0, autoSkipPadding: 12}};
const axis = (title, options) => ({title: {display: Boolean(title), text: title}, ...options});

// Leaves the figure out if it has no datasets. `x` and `y` come from axis(). `backdrop` paints
// beneath the data, and `pointText` heads a point's tooltip.
function addFigure(figures,
                   {title, note, type, labels, datasets, x, y, wide, backdrop, pointText}) {
  if (datasets.length === 0) return;
  const canvas = element("canvas", {role: "img", ariaLabel: title});
  const save = element("a", {href: "#", download: `${title}.png`}, "save as PNG");
  save.onclick = () => { save.href = canvas.toDataURL(); };
  add(figures, "figure", {className: wide ? "wide" : ""},
      element("figcaption", {}, element("span", {}, title), save),
      element("div", {className: "plot"}, canvas),
      note ? element("p", {className: "muted"}, note) : []);
  const scales = {x: {grid: {display: false}, ...x}, y};
  const callbacks = pointText ? {title: ([item]) => item && pointText(item.raw)} : {};
  const plugins = {legend: {display: datasets.some(({label}) => label)}, tooltip: {callbacks}};
  new Chart(canvas, {
    type, data: {labels, datasets}, plugins: backdrop ? [{beforeDatasetsDraw: backdrop}] : [],
    options: {scales, plugins, interaction: {mode: "nearest", intersect: false}}});
}

const hasData = (dataset) => dataset.data.some((value) => value !== null);

// Points that are not joined, with error bars.
function points(label, bounds, colour, pointStyle) {
  return {label, data: bounds.map((bound) => bound?.mean ?? null),
          errors: bounds.map((bound) => bound?.se), showLine: false, pointStyle,
          pointRadius: bounds.length > 60 ? 2 : 4, ...inColour(colour)};
}

function curve(label, data, colour) {
  return {label, data, borderWidth: 2, pointRadius: data.length > 40 ? 0 : 2, ...inColour(colour)};
}

// The mean of `seconds` over the runs, for each method and each LP backend that it used.
function addTimeFigure(figures, methods) {
  const backends = distinct(methods.map((method) => method.lp));
  const names = distinct(methods.map((method) => method.name));
  const mean = (name, backend, seconds) => {
    const times = methods.filter((method) => method.name === name && method.lp === backend)
        .map(seconds).filter((time) => typeof time === "number");
    return times.length > 0 ? sum(times) / times.length : null;
  };
  const datasets = backends.flatMap((backend, index) => {
    const bar = (label, seconds, backgroundColor) => ({
      label, backgroundColor, stack: String(index), skipNull: true,
      data: names.map((name) => mean(name, backend, seconds))});
    const total = (method) => method.seconds.fit + method.seconds.evaluate;
    const inLp = (method) => Math.min(Number(method.diagnostics.lp_seconds) || 0, total(method));
    return backend === null ? [bar("no LP", total, "#9aa1ab")] : [
      bar(`${backend}: in the LP`, inLp, colourAt(index)),
      bar(`${backend}: the rest`, (method) => total(method) - inLp(method),
          colourAt(index) + "66")];
  });
  addFigure(figures, {
    title: "Time by method and LP backend", type: "bar", labels: names, datasets,
    note: "Wall-clock time to fit and evaluate" +
        (methods.length > names.length ? ", as a mean over the runs." : "."),
    x: axis("", {stacked: true}), y: axis("seconds", {stacked: true})});
}
