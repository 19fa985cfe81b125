// The tables and figures of one run. `colourOf` gives a method the same colour everywhere.

// A label for each stage: its date, with a time to the minute if it has one, or else its number.
const stageLabels = ({market}) => market.dates?.map((date) => date.slice(0, 16).replace("T", " ")) ??
    market.discount.map((_, stage) => stage);
const stageAxis = (run, options) => axis(run.market.dates === null ? "stage" : "",
                                         {ticks: {maxRotation: 0, autoSkipPadding: 16}, ...options});
const inPercent = (shares) => shares.map((share) => 100 * share);

function addProblems(parent, run) {
  const lines = run.error !== null ? [`The run failed: ${run.error}`] : run.methods.flatMap(
      ({name, error, warnings}) => [...(error === null ? [] : [`${name} failed: ${error}`]),
                                    ...warnings.map((warning) => `${name}: ${warning}`)]);
  [...run.warnings, ...lines].forEach((line) => add(parent, "p", {className: "problem"}, line));
}

function addBoundsTable(parent, run) {
  const money = moneyFormat(run);
  const {best} = run;
  if (best.lower !== null && best.dual !== null) {
    add(parent, "p", {className: "headline"},
        `Best certified interval${run.market?.rounding ? " for the rounded contract" : ""}: `,
        element("b", {}, `${money(best.lower)} to ${money(best.dual)}`),
        best.gap === null ? "." : `, a gap of ${percentText(best.gap)}.`,
        ` With three standard errors at each end: ${money(best.lower - 3 * best.lower_se)} to ` +
            `${money(best.dual + 3 * best.dual_se)}.`,
        ` The policy is that of ${best.lower_method}, the penalty that of ${best.dual_method}.`);
  }
  if (run.market?.rounding) add(parent, "p", {className: "problem"}, run.market.rounding);
  if (run.market?.calibration) add(parent, "p", {}, run.market.calibration.caveat);
  const bound = (estimate) => boundText(money, estimate?.mean, estimate?.se);
  const rows = run.methods.map((method) => [
    method.name, [method.plugin, method.basis, method.lp].filter(Boolean).join(", "),
    method.status === "ok" ? bound(method.lower) : "failed", bound(method.lower_plain),
    bound(method.dual), percentText(method.gap),
    method.penalty_check === null ? "–" : method.penalty_check.passed ? "mean 0" : "biased",
    `${fixed(method.seconds.fit, 2)} s`, `${fixed(method.seconds.evaluate, 2)} s`]);
  addTable(parent, ["method", "plugins", "lower ± se", "plain lower ± se", "dual ± se", "gap",
                    "penalties", "fit", "evaluate"], rows, 2);
}

function addBoundsFigure(figures, methods) {
  addFigure(figures, {
    title: "Bounds by method", type: "line", labels: methods.map((method) => method.name),
    datasets: methods.length === 0 ? [] : [
      points("lower bound", methods.map((method) => method.lower), kColours[0], "circle"),
      points("dual bound", methods.map((method) => method.dual), kColours[1], "rect")],
    x: axis("", {offset: true}), y: axis("value"), note: "Bars show two standard errors."});
}

function addConvergenceFigures(figures, methods, colourOf) {
  for (const step of ["iteration", "sweep"]) {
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
  addFigure(figures, {
    title: "Stage of abandonment or last action", type: "bar",
    labels: stageLabels(run), x: stageAxis(run), y: axis("% of paths"),
    datasets: policies.map((policy) => (
        {label: policy.name, data: inPercent(policy.end_shares), ...inColour(colourOf(policy))})),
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
function addCashFlowFigure(figures, policies, colourOf) {
  const datasets = policies.map((policy) => {
    const {edges, shares} = policy.cash_flow;
    const data = edges.map((x, bin) => ({x, y: Math.min(100, 100 * sum(shares.slice(0, bin)))}));
    return {...curve(policy.name, data, colourOf(policy)), pointRadius: 0};
  });
  addFigure(figures, {
    title: "Distribution of the discounted cash flow", type: "line", datasets,
    x: axis("discounted cash flow", {type: "linear"}), y: axis("% of paths at or below"),
    note: "The outer 0.5% at each end are counted in the outer bins."});
}

function addTradeFigures(figures, run, policy, commodity) {
  const labels = stageLabels(run);
  if (policy.deltas !== null) {
    addFigure(figures, {
      title: `Deltas: ${commodity}`, type: "bar", labels, x: stageAxis(run),
      y: axis("value per unit of forward price"),
      datasets: [{label: "delta", data: policy.deltas[commodity],
                  errors: policy.deltas_se[commodity], ...inColour(kColours[5])}],
      note: "The derivative of the policy's value in today's price for delivery at each stage. " +
          "Bars show two standard errors."});
  }
  addFigure(figures, {
    title: `Expected purchases and sales: ${commodity}`, type: "bar", labels,
    x: stageAxis(run), y: axis("volume"),
    datasets: [{label: "purchases", data: policy.purchases[commodity], ...inColour(kColours[1])},
               {label: "sales", data: policy.sales[commodity], ...inColour(kColours[2])}]});
}

function addPolicy(parent, run, policy, colour) {
  const money = moneyFormat(run);
  const choices = [...policy.first_decision].sort((a, b) => b.chosen - a.chosen || b.value - a.value);
  addLongTable(parent, ["decision now", "leads to", "estimated value"], choices.map((choice) => [
    choice.chosen ? element("b", {}, choice.action) : choice.action,
    choice.next_mode ?? "(the end)", money(choice.value)]), 2);

  const figures = add(parent, "div", {className: "figures"});
  addFigure(figures, {
    title: "Actions by stage", type: "bar", labels: stageLabels(run),
    x: stageAxis(run, {stacked: true}), y: axis("% of paths", {stacked: true, max: 100}),
    datasets: Object.entries(policy.action_shares ?? {}).map(([label, shares], index) => (
        {label, data: inPercent(shares), ...inColour(colourAt(index))}))});
  const {edges, shares} = policy.cash_flow;
  const middle = (bin) => Number(((edges[bin] + edges[bin + 1]) / 2).toPrecision(3));
  addFigure(figures, {
    title: "Histogram of the discounted cash flow", type: "bar", y: axis("% of paths"),
    labels: shares.map((_, bin) => middle(bin).toLocaleString("en-US", {maximumSignificantDigits: 3})),
    x: axis("discounted cash flow", {ticks: {maxRotation: 0, maxTicksLimit: 9}}),
    datasets: [{label: policy.name, data: inPercent(shares), barPercentage: 1,
                categoryPercentage: 1, ...inColour(colour)}]});
  Object.keys(policy.purchases ?? {}).forEach((name) => addTradeFigures(figures, run, policy, name));
}

function flatten(value, key) {
  if (value === null || typeof value !== "object" || Array.isArray(value)) {
    return [[key, valueText(value).replaceAll(/,(?=[-\d["])/g, ", ")]];
  }
  return Object.entries(value).flatMap(([name, item]) => flatten(item, key ? `${key}.${name}` : name));
}

function addSettings(parent, run) {
  add(parent, "h3", {}, "Settings");
  addTable(parent, ["key", "value"], flatten(run.settings, ""), 2);
  add(parent, "h3", {}, "Program, plugins and data");
  addTable(parent, ["key", "name", "SHA-256"], [
    ["program", `pathwise ${run.program.version}`, run.program.build],
    ...run.plugins.map(({key, name, version, sha256}) => [key, `${name} ${version}`, sha256]),
    ...run.data_files.map(({key, path, sha256}) => [key, path, sha256])], 3);
}

function addRun(parent, run, colourOf) {
  addProblems(parent, run);
  addBoundsTable(parent, run);
  const methods = run.methods.filter((method) => method.status === "ok");
  const policies = methods.filter((method) => method.first_decision !== null);
  const figures = add(parent, "div", {className: "figures"});
  addBoundsFigure(figures, methods);
  addTimeFigure(figures, methods);
  addConvergenceFigures(figures, methods, colourOf);
  if (policies.length > 0) {
    addEndFigure(figures, run, policies, colourOf);
    addActionFigure(figures, policies, colourOf);
    addCashFlowFigure(figures, policies, colourOf);
    const names = policies.map((policy) => policy.name);
    add(parent, "h3", {}, "One policy in detail");
    addChoice(parent, "Policy", names, names.indexOf(run.best.lower_method),
              (place, index) => addPolicy(place, run, policies[index], colourOf(policies[index])));
  }
  if (run.market !== null) addMarket(parent, run);
  addSettings(parent, run);
}
