// Figures whose axis is time. A view is the stretch of a run's stages that they show.

const kMaxPoints = 400;
const kMaxTicks = 7;
const kMonths =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

const monthText = (date) => `${kMonths[date.slice(5, 7) - 1]} ${date.slice(0, 4)}`;
const dayText = (date) => `${Number(date.slice(8, 10))} ${kMonths[date.slice(5, 7) - 1]}`;
const stageText = ({market}, stage) =>
    market.dates?.[stage].slice(0, 16).replace("T", " ") ?? `stage ${stage}`;

// Zero if a day is no whole number of stages.
function stagesADay({settings}) {
  const count = settings.simulation.stages_per_year / 365;
  return Math.abs(count - Math.round(count)) < 0.01 * count ? Math.round(count) : 0;
}

// More stages than pixels would shimmer, and so would a daily or weekly pattern. So those are
// averaged over whole days or weeks.
function viewOf(run, stages) {
  const [first, end] = stages;
  const least = Math.ceil((end - first) / kMaxPoints);
  const aDay = stagesADay(run);
  const [size, span] = least === 1 ? [1, ""] : aDay < 1 ? [least, `${least} stages`] :
      aDay >= least && end - first <= 60 * aDay ? [aDay, "a day"] :
      least <= 7 * aDay ? [7 * aDay, "a week"] : [least, `${least} stages`];
  const parts = range(0, Math.max(1, Math.round((end - first) / size))).map((part, _, all) =>
      [first + part * size, part + 1 === all.length ? end : first + (part + 1) * size]);
  return {run, stages, parts, remark: span && ` Each step is the mean of ${span}.`};
}

// The whole horizon, and if that is long, each stretch that is short enough to show every stage.
function viewsOf(run) {
  const all = [0, run.market.discount.length];
  const aDay = stagesADay(run);
  const size = aDay > 1 ? aDay * Math.min(7, Math.floor(kMaxPoints / aDay)) || kMaxPoints : 365;
  const stretches = range(0, all[1] > kMaxPoints ? Math.ceil(all[1] / size) : 0)
      .map((part) => [part * size, Math.min((part + 1) * size, all[1])]);
  return [{name: "all", stages: all}, ...stretches.map((stages) => (
      {name: `${stageText(run, stages[0])} to ${stageText(run, stages[1] - 1)}`, stages}))];
}

// Where years, months, days or hours begin: the longest of those that occurs a few times.
function dateTicks(dates, [first, end]) {
  const units = [[4, (date) => date.slice(0, 4)], [7, monthText], [10, dayText],
                 [16, (date) => `${dayText(date)} ${date.slice(11, 16)}`]];
  const startsOf = (length) => range(first, end).filter((stage) => stage === 0 ?
      length >= 10 || dates[0].slice(length, 10).replace(/-01/g, "") === "" :
      dates[stage].slice(0, length) !== dates[stage - 1].slice(0, length));
  const [length, text] = units.find(([size]) => startsOf(size).length >= 3) ??
      units[dates[0].length > 10 ? 3 : 2];
  const starts = startsOf(length);
  const stride = Math.ceil(starts.length / (length > 10 ? 4 : kMaxTicks));
  return new Map(starts.filter((_, index) => index % stride === 0)
      .map((stage) => [stage, text(dates[stage])]));
}

function stageAxis({run, stages: [first, end]}) {
  const limits = {type: "linear", min: first - 0.5, max: end - 0.5, offset: false};
  if (run.market.dates === null) {
    return axis("stage", {...limits, ticks: {precision: 0, includeBounds: false, maxRotation: 0}});
  }
  const ticks = dateTicks(run.market.dates, [first, end]);
  return axis("", {
    ...limits, ticks: {maxRotation: 0, autoSkipPadding: 8, callback: (stage) => ticks.get(stage)},
    afterBuildTicks: (scale) => { scale.ticks = [...ticks.keys()].map((value) => ({value})); }});
}

const meanOf = (numbers) => sum(numbers) / numbers.length;
const lowestOf = (numbers) => Math.min(...numbers);
const highestOf = (numbers) => Math.max(...numbers);

// Each part is drawn as a step, of its whole width. Points that share an x would not stack.
function steps(view, label, numbers, colour, options, summary = meanOf) {
  const data = view.parts.flatMap(([first, end]) => {
    const y = summary(numbers.slice(first, end));
    return [{x: first - 0.5, y}, {x: end - 0.501, y}];
  });
  return {label, data, borderWidth: 1.5, pointRadius: 0, ...inColour(colour), ...options};
}

const area = (view, label, numbers, colour, fill = "origin", summary = meanOf) =>
    steps(view, label, numbers, colour, {borderWidth: 0, fill}, summary);

function addStageFigure(figures, view, {note = "", ...figure}) {
  addFigure(figures, {
    type: "line", x: stageAxis(view), note: (note + view.remark).trim(), ...figure,
    pointText: ({x}) => stageText(view.run, Math.min(Math.round(x), view.stages[1] - 1))});
}

// `series` has the mean and the percentiles, by stage.
function addFanFigure(figures, view, series, figure) {
  const edge = (label, name, alpha, fill) =>
      area(view, label, series[name], kColours[0] + alpha, fill, fill ? highestOf : lowestOf);
  const remark = view.remark && `${view.remark} The bands are the widest within it.`;
  addStageFigure(figures, {...view, remark}, {...figure, datasets: [
    steps(view, "mean", series.mean, kInk),
    steps(view, "median", series.p50, kColours[0]),
    edge("", "p25", "55", false), edge("25% to 75%", "p75", "55", "-1"),
    edge("", "p5", "2a", false), edge("5% to 95%", "p95", "2a", "-1")]});
}

// `shares` maps names to their shares of the paths, by stage.
function addSharesFigure(figures, view, shares, colourOf, figure) {
  const datasets = Object.entries(shares).filter(([, series]) => sum(series) > 0).map(
      ([name, series], index) =>
        area(view, name, inPercent(series), colourOf(name), index === 0 ? "origin" : "-1"));
  addStageFigure(figures, view, {
    ...figure, datasets, y: axis("% of paths", {stacked: true, min: 0, max: 100})});
}
