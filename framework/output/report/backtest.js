// What the policies earned on real prices, beside what they promised.

function runningSum(numbers) {
  let total = 0;
  return numbers.map((number) => (total += number));
}

const lastOf = (numbers) => numbers.at(-1);

// One of the books' columns by stage, summed over the commodities.
function booked({backtest}, column) {
  const series = Object.values(backtest.stages[column]);
  return series[0].map((_, stage) => sum(series.map((amounts) => amounts[stage])));
}

function realised(method) {
  const [hedges, costs] = [booked(method, "hedges"), booked(method, "costs")];
  return booked(method, "physical").map((amount, stage) => amount + hedges[stage] - costs[stage]);
}

function addBacktestOfMethod(parent, view, method) {
  const {run} = view;
  const {units} = run.market;
  const figures = addFigures(parent);
  const soFar = (label, amounts, colour, options) =>
      steps(view, label, runningSum(amounts), colour, options, lastOf);
  const level = (label, amount, colour) =>
      steps(view, label, run.market.discount.map(() => amount), colour, {borderDash: [5, 4]});
  addStageFigure(figures, {...view, remark: ""}, {
    title: "Earned so far", wide: true, y: axis(withUnit("discounted", units.money)),
    datasets: [soFar("realised", realised(method), kInk, {borderWidth: 2.5}),
               soFar("physical", booked(method, "physical"), kColours[0]),
               soFar("hedges", booked(method, "hedges"), kColours[1]),
               soFar("costs", booked(method, "costs"), kColours[3]),
               level("promised", method.backtest.promised, kColours[2]),
               level("foresight, without hedges", run.backtest.foresight, kColours[6])],
    note: "What is in store counts only once it is sold."});
  for (const commodity of Object.keys(run.backtest.spot).slice(0, kMaxCommoditiesDrawn)) {
    addStageFigure(figures, view, {
      title: `Real spot prices: ${commodity}`, y: axis(withUnit("price", units.price[commodity])),
      datasets: [steps(view, "real", run.backtest.spot[commodity], kColours[1]),
                 steps(view, "the curve at the start", run.market.curves[commodity], kColours[0])]});
  }
  const {inventory} = method.backtest.stages;
  if (inventory[0] !== null) {
    addStageFigure(figures, view, {
      title: "Real inventory", y: axis(withUnit(method.profile.inventory_name, units.inventory)),
      datasets: [steps(view, "real", inventory, kColours[1]),
                 steps(view, "expected at the start", method.profile.inventory.mean, kColours[0])]});
  }
}

function addBacktest(parent, run) {
  const methods = run.methods.filter((method) => method.backtest);
  const names = methods.map((method) => method.name);
  add(parent, "h2", {}, "On the real prices");
  addTextTable(parent, run.summary.backtest.table);
  add(parent, "p", {className: "muted"}, run.summary.backtest.notes.join(" "));
  if (methods.length === 0) return;
  const view = viewOf(run, [0, run.market.discount.length]);
  addChoice(parent, "Policy", names, Math.max(names.indexOf(run.answer.method), 0),
            (place, index) => addBacktestOfMethod(place, view, methods[index]));
}

function addBacktestsOfSweep(parent, {cases, backtests}, names, colourOf, money) {
  if (backtests.length === 0) return;
  add(parent, "h2", {}, "Backtests");
  const amounts = (name, sumName) =>
      cases.map((entry) => methodIn(entry, name)?.backtest?.[sumName] ?? null);
  const datasets = names.flatMap((name) => [
    {label: `${name}: promised`, data: amounts(name, "promised"), ...inColour(colourOf({name}) + "55")},
    {label: `${name}: realised`, data: amounts(name, "total"), ...inColour(colourOf({name}))}]);
  addFigure(addFigures(parent), {
    title: "Promised and realised", type: "bar", wide: true, labels: cases.map(shortRunLabel),
    datasets: datasets.filter(hasData), x: axis(""), y: axis(withUnit("discounted", money))});
  backtests.forEach((table) => addTextTable(parent, table));
}
