// The market of one run: its curves, and how its model fits a history.

const kMaxCommoditiesDrawn = 12;

// Without labels, the points are the nearby contracts.
function addFitFigure(figures, {title, observed, fitted, labels, axis: xTitle}, scale, y) {
  const line = (label, numbers, colour) => ({
    ...curve(label, numbers.map((number) => number === null ? null : scale * number), colour),
    spanGaps: true});
  addFigure(figures, {
    title, type: "line", labels: labels ?? observed.map((_, index) => index + 1), y,
    x: axis(xTitle ?? "nearby contract", {offset: true, ticks: {maxRotation: 0}}),
    datasets: [{...line("observed", observed, kColours[0]), borderWidth: 0, pointRadius: 3},
               {...line("fitted", fitted, kColours[1]), pointRadius: fitted.length > 1 ? 0 : 3}]});
}

function addFuturesFit(parent, fit) {
  const share = (kept) => `${fixed(100 * kept, 1)}%`;
  const coefficient = (correlation) => correlation === null ? "–" : fixed(correlation, 3);
  const {first_date, last_date, returns, dates_per_year} = fit.window;
  add(parent, "h3", {}, "The fit to the futures");
  add(parent, "p", {},
      `${fixed(returns, 0)} returns from ${first_date} to ${last_date}, ` +
          `${fixed(dates_per_year, 0)} a year.`,
      fit.margin === null ? "" : ` Of the variance of the asset's margin, the model has ` +
          `${share(fit.margin.front)} for the front contracts and ${share(fit.margin.horizon)} ` +
          `over the horizon.`,
      Object.entries(fit.spreads).map(([name, {nearby, kept}]) =>
          ` Of that of ${name}'s spread between the front and nearby ${nearby}, ${share(kept)}.`));
  const figures = addFigures(parent);
  for (const name of Object.keys(fit.volatility).slice(0, kMaxCommoditiesDrawn)) {
    const inMoney = fit.dynamics?.[name] === "normal";
    addFitFigure(figures, {title: `Volatility: ${name}`, ...fit.volatility[name]},
                 inMoney ? 1 : 100,
                 axis(inMoney ? "money a year" : "% a year", {beginAtZero: true}));
    addFitFigure(figures, {title: `Correlation with the front contract: ${name}`,
                           ...fit.correlation_with_front[name]},
                 1, axis("correlation", {suggestedMax: 1}));
  }
  const explained = inPercent(fit.explained.slice(0, 12));
  addFigure(figures, {
    title: "Variance explained by the principal components", type: "line",
    labels: explained.map((_, index) => index + 1), x: axis("components", {offset: true}),
    y: axis("% of the observed variance", {max: 100}),
    datasets: [curve("cumulative", explained, kColours[0])]});
  if (fit.correlations.length > 0) {
    addLongTable(parent, ["front contracts", "", "observed correlation", "fitted"],
                 fit.correlations.map(({first, second, observed, fitted}) =>
                     [first, second, coefficient(observed), coefficient(fitted)]), 2);
  }
}

function addSpotFit(parent, run) {
  add(parent, "h3", {}, "The fit to the spot prices");
  for (const {commodity, text} of run.summary.spot_histories.slice(0, kMaxCommoditiesDrawn)) {
    add(parent, "p", {}, `${text}. The fitted lines are means over simulated histories.`);
    const figures = addFigures(parent);
    const price = axis(withUnit("price", run.market.units.price[commodity]));
    const yAxes = {shape: price, spreads: price, spikes: axis("a year", {beginAtZero: true}),
                   autocorrelation: axis("correlation", {suggestedMin: 0, suggestedMax: 1})};
    for (const [name, chart] of Object.entries(run.market.calibration.spot[commodity].charts)) {
      addFitFigure(figures, {...chart, title: `${chart.title}: ${commodity}`}, 1, yAxes[name]);
    }
  }
}

function addFit(parent, run) {
  const fit = run.market.calibration;
  if (Object.keys(fit.volatility).length > 0) addFuturesFit(parent, fit);
  if (run.summary.spot_histories?.length > 0) addSpotFit(parent, run);
  const rounded = JSON.parse(JSON.stringify(fit.parameters), (_, value) =>
      typeof value === "number" ? Number(value.toPrecision(4)) : value);
  const {correlations = [], ...others} = rounded;
  addLongTable(parent, ["parameter", "value"], [
    ...flatten(others),
    ...correlations.map(([a, b, correlation]) => [`${a} with ${b}`, String(correlation)])], 2);
}

function addCurveFigure(figures, view, commodity) {
  const {curves, units} = view.run.market;
  const edge = (label, fill, summary) =>
      area(view, label, curves[commodity], kColours[0] + "2a", fill, summary);
  addStageFigure(figures, view, {
    title: `Forward curve: ${commodity}`, y: axis(withUnit("price", units.price[commodity])),
    datasets: [steps(view, view.remark && "mean", curves[commodity], kColours[0], {borderWidth: 2}),
               ...(view.remark ?
                   [edge("", false, lowestOf), edge("lowest to highest", "-1", highestOf)] : [])]});
}

// A policy's section has the curves, if there is one.
function addMarket(parent, run, withCurves) {
  if (withCurves) {
    const [figures, view] = [addFigures(parent), viewOf(run, [0, run.market.discount.length])];
    Object.keys(run.market.curves).slice(0, kMaxCommoditiesDrawn)
        .forEach((commodity) => addCurveFigure(figures, view, commodity));
  }
  run.market.notes.forEach((note) => add(parent, "p", {className: "muted"}, note));
  if (run.market.calibration !== null) addFit(parent, run);
}
