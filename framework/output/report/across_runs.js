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

// The cases along an axis: by name if there is room, and else by the number of their first run.
function caseAxis(cases) {
  const areShort = cases.map(shortRunLabel).join("").length <= 100;
  const keys = [...(cases.some((each) => each.case !== null) ? ["case"] : []),
                ...distinct(cases.flatMap((each) => Object.keys(each.grid)))];
  return {labels: cases.map((each) => areShort ? shortRunLabel(each) : each.runs[0]),
          axis: axis(areShort ? keys.join(", ") : "run",
                     {offset: true, ticks: {maxRotation: areShort ? 45 : 0, autoSkipPadding: 8}})};
}

function addSweepFigures(figures, runs, cases, names) {
  const {labels, axis: x} = caseAxis(cases);
  const byCase = (name, field) => cases.map((each) => methodIn(each, name)?.[field] ?? null);
  const percent = (share) => share == null ? null : 100 * share;

  const gaps = names.map((name, index) => ({
    label: name, data: byCase(name, "gap").map((gap) => percent(gap?.mean)),
    errors: byCase(name, "gap").map((gap) => percent(gap?.se)), ...inColour(colourAt(index))}));
  const best = {label: "best interval", data: cases.map((each) => percent(each.best?.gap)),
                ...inColour(kInk)};
  addFigure(figures, {
    title: "Gaps by case", type: "bar", labels, x, y: axis("gap, % of the dual bound"),
    datasets: (names.length > 1 ? [...gaps, best] : gaps).filter(hasData),
    note: "Each method's lower bound against its own dual bound, with two standard errors."});

  // A policy without a dual bound of its own is a baseline, whose gap would dwarf the others.
  const shortfall = ({methods}, method) => {
    const dual = Math.min(...methods.map((each) => each.dual?.mean ?? Infinity));
    return method?.gap && dual !== 0 ? 100 * (dual - method.lower.mean) / Math.abs(dual) : null;
  };
  addFigure(figures, {
    title: "Policies against the best dual bound", type: "bar", labels, x,
    y: axis("gap, % of the best dual bound"), note: "The most that each policy can be losing.",
    datasets: names.map((name, index) => ({
      label: name, data: cases.map((each) => shortfall(each, methodIn(each, name))),
      ...inColour(colourAt(index))})).filter(hasData)});

  for (const [field, title] of
      [["lower", "Lower bounds by case"], ["dual", "Dual bounds by case"]]) {
    addFigure(figures, {
      title, type: "line", labels, x, y: axis(withUnit("value", moneyOf(runs))),
      datasets: names.map((name, index) =>
          points(name, byCase(name, field), colourAt(index), "circle"))
          .filter(hasData),
      note: "Bars show two standard errors."});
  }
  addTimeFigure(figures, runs.flatMap((run) => run.methods).filter((m) => m.status === "ok"));
}

function addComparison(parent, runs, {cases, table, notes}, names, colourOf) {
  add(parent, "h2", {}, table.title);
  addValueFigures(addFigures(parent), runs.filter((run) => (run.replication ?? 1) === 1));
  addTable(parent, table.headers, table.rows, table.text_columns).classList.add("comparison");
  add(parent, "p", {className: "muted"}, notes.flatMap((note) => [note, element("br", {})]));
  const figures = addFigures(parent);
  addDifferenceFigures(figures, cases, names, caseAxis(cases), moneyOf(runs));
  addPerformanceProfiles(figures, cases, names);
  if (runs.length > cases.length) {
    const byNumber = new Map(runs.map((run) => [run.run, run]));
    addChoice(parent, "Case", cases.map(runLabel), 0, (place, index) => addGapAgainstTime(
        addFigures(place), cases[index].runs.map((number) => byNumber.get(number)), colourOf));
  }
  if (runs.length > 1) {
    const isReplicated = runs.length > cases.length;
    addRunsTable(isReplicated ? addDetails(parent, "Every run") : parent, runs);
  }
}
