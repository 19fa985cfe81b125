// The comparison across the runs of a sweep.

function addRunsTable(parent, runs) {
  const hasCases = runs.some((run) => run.case !== null);
  const keys = distinct(runs.flatMap((run) => Object.keys(run.grid)));
  const names =
      ["run", ...(hasCases ? ["case"] : []), ...keys, "status", "decision now", "best methods"];
  const rows = runs.map((run) => {
    const {answer, best} = run;
    return [String(run.run), ...(hasCases ? [run.case ?? ""] : []),
            ...keys.map((key) => labelText(run.grid[key] ?? "")),
            run.status + (run.market?.rounding ? ", contract rounded" : ""),
            answer.action === null ? "–" : choiceText(run, answer.action, answer.volume),
            distinct([best.lower_method, best.dual_method].filter(Boolean)).join(", "),
            boundText(best.lower, best.lower_se), boundText(best.dual, best.dual_se),
            percentText(best.gap), amountText(answer.intrinsic, answer.intrinsic_error)];
  });
  const headers =
      [...names, withUnit("value (se)", moneyOf(runs)), "dual (se)", "gap", "intrinsic"];
  addLongTable(parent, headers, rows, names.length);
}

function addSweepFigures(figures, runs, names) {
  const areShort = runs.map(shortRunLabel).join("").length <= 100;
  const labels = runs.map((run) => areShort ? shortRunLabel(run) : run.run);
  const cases = runs.some((run) => run.case !== null) ? ["case"] : [];
  const keys = [...cases, ...distinct(runs.flatMap((run) => Object.keys(run.grid)))];
  const x = axis(areShort ? keys.join(", ") : "run",
                 {offset: true, ticks: {maxRotation: areShort ? 45 : 0, autoSkipPadding: 8}});
  const hasData = (dataset) => dataset.data.some((value) => value !== null);
  const byRun = (name, field) => runs.map((run) => methodIn(run, name)?.[field] ?? null);
  const percent = (share) => share === null ? null : 100 * share;

  const gaps = names.map((name, index) => (
      {label: name, data: byRun(name, "gap").map(percent), ...inColour(colourAt(index))}));
  const best = {label: "best interval", data: runs.map((run) => percent(run.best.gap)),
                ...inColour(kInk)};
  addFigure(figures, {
    title: "Gaps by case", type: "bar", labels, x, y: axis("gap, % of the dual bound"),
    datasets: (names.length > 1 ? [...gaps, best] : gaps).filter(hasData),
    note: "Each method's lower bound against its own dual bound."});

  // A policy without a dual bound of its own is a baseline, whose gap would dwarf the others.
  const shortfall = (run, method) => !method?.lower || !method.dual || !run.best.dual ? null :
      100 * (run.best.dual - method.lower.mean) / Math.abs(run.best.dual);
  addFigure(figures, {
    title: "Policies against the best dual bound", type: "bar", labels, x,
    y: axis("gap, % of the best dual bound"), note: "The most that each policy can be losing.",
    datasets: names.map((name, index) => ({
      label: name, data: runs.map((run) => shortfall(run, methodIn(run, name))),
      ...inColour(colourAt(index))})).filter(hasData)});

  for (const [field, title] of
      [["lower", "Lower bounds by case"], ["dual", "Dual bounds by case"]]) {
    addFigure(figures, {
      title, type: "line", labels, x, y: axis(withUnit("value", moneyOf(runs))),
      datasets: names.map((name, index) =>
          points(name, byRun(name, field), colourAt(index), "circle"))
          .filter(hasData),
      note: "Bars show two standard errors."});
  }
  addTimeFigure(figures, runs.flatMap((run) => run.methods).filter((m) => m.status === "ok"));
}

function addComparison(parent, runs) {
  add(parent, "h2", {}, `Comparison of ${runs.length} runs`);
  addValueFigures(addFigures(parent), runs);
  addRunsTable(parent, runs);
}
