// The comparison of one run's methods. `colourOf` gives a method the same colour everywhere.

function addBoundsTable(parent, run) {
  const {headers, rows} = run.summary.methods;
  const withPlugins = ([name, ...rest], plugins) => [name, plugins, ...rest];
  const pluginsOf = ({plugin, basis, lp}) => [plugin, basis, lp].filter(Boolean).join(", ");
  addTable(parent, withPlugins(headers, "plugins"),
           rows.map((row, index) => withPlugins(row, pluginsOf(run.methods[index]))), 2);
}

function addBoundsFigure(figures, run, methods) {
  addFigure(figures, {
    title: "Bounds by method", type: "line", labels: methods.map((method) => method.name),
    datasets: methods.length === 0 ? [] : [
      points("lower bound", methods.map((method) => method.lower), kColours[0], "circle"),
      points("dual bound", methods.map((method) => method.dual), kColours[1], "rect")],
    x: axis("", {offset: true}), y: axis(withUnit("value", run.market.units.money)),
    note: "Bars show two standard errors."});
}

// A method may report its objective after each step of any kind, as "objective_by_STEP".
function addConvergenceFigures(figures, methods, colourOf) {
  const names = distinct(methods.flatMap((method) => Object.keys(method.diagnostics)));
  for (const step of names.flatMap((name) => name.match(/^objective_by_(.+)/)?.[1] ?? [])) {
    const seriesOf = (method) => method.diagnostics[`objective_by_${step}`];
    const datasets = methods.filter((method) => isSeries(seriesOf(method))).map((method) =>
        curve(method.name, seriesOf(method).map((y, x) => ({x, y})), colourOf(method)));
    addFigure(figures, {
      title: `Convergence by ${step}`, type: "line", datasets, y: axis("training objective"),
      x: axis(step, {type: "linear", bounds: "data", ticks: {precision: 0}}),
      note: "On the training paths, so this is not a bound."});
  }
}

function addEndFigure(figures, run, policies, colourOf) {
  if (policies.every((policy) => sum(policy.end_shares.slice(0, -1)) === 0)) return;
  const view = viewOf(run, [0, run.market.discount.length]);
  addStageFigure(figures, view, {
    title: "Stage of abandonment or last action", y: axis("% of paths", {min: 0}),
    datasets: policies.map((policy) =>
        steps(view, policy.name, inPercent(policy.end_shares), colourOf(policy))),
    note: "When each policy ends the asset's life. The last stage holds those that never do."});
}

function addActionFigure(figures, policies, colourOf) {
  const actions = Object.keys(policies[0].action_shares ?? {});
  addFigure(figures, {
    title: "Frequency of each action", type: "bar", labels: actions,
    x: axis(""), y: axis("times per path"),
    datasets: policies.map((policy) => ({
      label: policy.name, data: actions.map((action) => sum(policy.action_shares[action])),
      ...inColour(colourOf(policy))}))});
}

// Cumulative, since each policy's histogram has bins of its own, and some have a single point.
function addCashFlowFigure(figures, run, policies, colourOf) {
  const datasets = policies.map((policy) => {
    const {edges, shares} = policy.cash_flow;
    const data = edges.map((x, bin) => ({x, y: Math.min(100, 100 * sum(shares.slice(0, bin)))}));
    return {...curve(policy.name, data, colourOf(policy)), pointRadius: 0};
  });
  addFigure(figures, {
    title: "Distribution of the discounted cash flow", type: "line", datasets,
    x: axis(withUnit("discounted cash flow", run.market.units.money), kNumberAxis),
    y: axis("% of paths at or below"),
    note: "The outer 0.5% at each end are counted in the outer bins."});
}

function addMethods(parent, run, methods, policies, colourOf) {
  add(parent, "p", {className: "muted"},
      "A lower bound is the value of a policy. No policy is worth more than a dual bound. " +
      "The certified interval takes the best of each, widened by three standard errors (se). " +
      "Every method is measured on paths that no fit has seen. Click a name in a legend to hide it.");
  addBoundsTable(parent, run);
  if (methods.length === 0) return;
  const figures = addFigures(parent);
  addBoundsFigure(figures, run, methods);
  if (policies.length > 1) {
    addEndFigure(figures, run, policies, colourOf);
    addActionFigure(figures, policies, colourOf);
    addCashFlowFigure(figures, run, policies, colourOf);
  }
  addGapAgainstTime(figures, [run], colourOf);
  addConvergenceFigures(figures, methods, colourOf);
  addTimeFigure(figures, methods);
}
