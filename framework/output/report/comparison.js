// Figures that compare methods: gap against time, paired differences and performance profiles.
// A `case` here is an entry of the summary: one case at one point of the grid, over its replications.

const kMaxTraces = 10;

// The wider its range, the fewer ticks it has within each power of ten.
function logAxis(title, values, options) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const room = Math.max((most / least) ** 0.05, 1.1);
  const [low, high] = [least / room, most * room];
  const [, multiples] = [[1000, [1]], [30, [1, 2, 5]], [3, [1, 1.5, 2, 3, 5, 7]],
                     [0, [1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9]]]
      .find(([ratio]) => high / low > ratio);
  const ticks = range(exponentOf(low), exponentOf(high) + 1)
      .flatMap((power) => multiples.map((multiple) => multiple * 10 ** power))
      .filter((tick) => tick >= (options?.min ?? low) && tick <= (options?.max ?? high));
  return axis(title, {
    type: "logarithmic", min: low, max: high, grid: {display: true},
    ticks: {maxRotation: 0, callback: (value) => digitsText(value, 3)},
    afterBuildTicks: (scale) => { scale.ticks = ticks.map((value) => ({value})); }, ...options});
}

// A gap that is below its own error is drawn at that error, since it may even be negative.
const visibleGap = (gap, error) => Math.max(gap, error, kRounding);

function tracePoints(method) {
  const result = {...method, seconds: method.seconds.fit};
  return (method.trace.length > 0 ? method.trace : [result])
      .filter(({gap, seconds}) => gap !== null && seconds > 0)
      .map(({gap, gap_se: error, seconds}) => ({x: seconds, y: 100 * visibleGap(gap, error)}));
}

// `runs` are the replications of one case. An empty point parts the line of one from the next.
function addGapAgainstTime(figures, runs, colourOf) {
  const methods = runs.slice(0, kMaxTraces).flatMap((run) => run.methods);
  const datasets = distinct(methods.map(({name}) => name)).map((name) => {
    const data = methods.filter((method) => method.name === name)
        .flatMap((method) => [...tracePoints(method), {x: null, y: null}]);
    return {...curve(name, data, colourOf({name})), showLine: true, borderWidth: 1.5,
            pointRadius: data.map((_, index) => data[index + 1]?.x === null ? 4.5 : 2)};
  }).filter(({data}) => data.some(({x}) => x !== null));
  const all = datasets.flatMap(({data}) => data).filter(({x}) => x !== null);
  if (all.length < 2) return;
  addFigure(figures, {
    title: "Gap against time", type: "scatter", pointText: ({x}) => `${digitsText(x, 3)} s`,
    datasets, wide: runs.length > 1,
    x: logAxis("seconds of fitting", all.map(({x}) => x)),
    y: logAxis("gap, % of the dual bound", all.map(({y}) => y)),
    note: "A large point is a result, and small ones are checkpoints on the way to it. " +
        (runs.length > 1 ? `Each method is drawn for ${Math.min(runs.length, kMaxTraces)} ` +
            "replications. " : "") + "A gap below its standard error is drawn at that error."});
}

// Methods are compared in shares of their bounds, so that cases of any size fit on one axis.
function addDifferenceFigures(figures, cases, names, x, money) {
  const all = cases.flatMap(({methods}) => methods);
  for (const [kind, isShare] of [["paired", true], ["paired_case", false]]) {
    const baseline = all.find((method) => method[kind])?.[kind].baseline;
    for (const [bound, title] of [["lower", "Lower"], ["dual", "Dual"]]) {
      const difference = (method) => {
        const paired = method?.[kind]?.[bound];
        const scale = paired && isShare ? 100 / Math.abs(method[bound].mean - paired.mean) : 1;
        return paired && Number.isFinite(scale) ?
            {mean: scale * paired.mean, se: scale * paired.margin / kStandardErrors} : null;
      };
      addFigure(figures, {
        title: `${title} bound less that of ${baseline}`, type: "line", labels: x.labels, x: x.axis,
        datasets: names.map((name, index) => points(
            name, cases.map((each) => difference(methodIn(each, name))), colourAt(index), "circle"))
            .filter(hasData),
        y: axis(isShare ? `% of ${baseline}'s bound` : withUnit("difference", money), {
          beginAtZero: true, grid: {color: ({tick}) => tick?.value === 0 ? kInk : "#e5e5e5"}}),
        note: "Paired path by path. Bars are 95% confidence intervals, so a difference is " +
            "significant if its bar misses zero." +
            (isShare ? ` ${bound === "lower" ? "Higher" : "Lower"} is better.` : "")});
    }
  }
}

// Dolan and Moré (2002). A method that failed, or lacks the figure, is never within any factor.
function addPerformanceProfile(figures, cases, names, subject, costOf) {
  const costs = cases.map((each) => names.map((name) => {
    const method = methodIn(each, name);
    return method?.gap ? costOf(method) : Infinity;
  }));
  const ratios = names.map((_, index) => costs.map((row) => row[index] / Math.min(...row))
      .filter(Number.isFinite).sort((a, b) => a - b));
  const end = 1.3 * Math.max(2, ...ratios.flat());
  const datasets = names.flatMap((name, index) => {
    const within = (x) => 100 * ratios[index].filter((ratio) => ratio <= x).length / cases.length;
    const data = distinct([1, ...ratios[index], end]).map((x) => ({x, y: within(x)}));
    return ratios[index].length === 0 ? [] :
        {...curve(name, data, colourAt(index)), stepped: "before", pointRadius: 0, clip: false};
  });
  addFigure(figures, {
    title: `Performance profile of the ${subject}`, type: "line",
    datasets: datasets.length > 1 ? datasets : [],
    x: logAxis(`${subject}, as a multiple of the best method's`, [1, end], {min: 1, max: end}),
    y: axis("% of the cases", {min: 0, max: 100}),
    note: `The share of the ${cases.length} cases in which a method's ${subject} is within that ` +
        "multiple of the best. Higher is better. Only methods with both bounds take part."});
}

function addPerformanceProfiles(figures, cases, names) {
  if (cases.length < 2) return;
  addPerformanceProfile(figures, cases, names, "gap", ({gap}) => visibleGap(gap.mean, gap.se));
  addPerformanceProfile(figures, cases, names, "time", ({seconds}) => seconds.mean);
}
