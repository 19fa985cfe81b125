// How one policy runs the asset, and how it is hedged.

const kPercentiles = ["p5", "p25", "p50", "p75", "p95"];

function addProfileFigures(figures, view, policy) {
  const {inventory, inventory_name, mode_shares, cash_flow} = policy.profile;
  const {units} = view.run.market;
  if (inventory !== null) {
    addFanFigure(figures, view, inventory, {
      title: "Inventory", y: axis(withUnit(inventory_name, units.inventory), {beginAtZero: true}),
      note: "After each stage's trade."});
  } else {
    const modes = Object.keys(mode_shares);
    addSharesFigure(figures, view, mode_shares,
                    (name) => name === "(ended)" ? kIdleColour : colourAt(modes.indexOf(name)),
                    {title: "Modes", note: "Before each stage's decision."});
  }
  addSharesFigure(figures, view, policy.action_shares ?? {}, actionColours(policy),
                  {title: "Actions by stage"});
  addFanFigure(figures, view, cash_flow, {
    title: "Cash flow so far", y: axis(withUnit("discounted", units.money))});
}

function addHistogram(figures, run, policy) {
  const {edges, shares} = policy.cash_flow;
  if (shares.length === 1) return;
  const data = inPercent(shares).flatMap((y, bin) => [{x: edges[bin], y}, {x: edges[bin + 1], y}]);
  addFigure(figures, {
    title: "Histogram of the discounted cash flow", type: "line", y: axis("% of paths", {min: 0}),
    x: axis(withUnit("discounted cash flow", run.market.units.money), kNumberAxis),
    datasets: [{label: "", data, pointRadius: 0, borderWidth: 0, fill: "origin",
                ...inColour(kColours[0])}],
    note: "The outer 0.5% at each end are counted in the outer bins."});
}

function addCashFlowTable(parent, run, policy) {
  // A percentile of some thousands of paths is known to a few hundredths of the deviation.
  const row = (name, spread) => [name, ...["mean", "deviation", ...kPercentiles].map((statistic) =>
      amountText(spread[statistic], spread.deviation > 1e-9 * Math.abs(spread.mean) ?
          spread.deviation / 10 : 0))];
  const hedged = policy.hedged_cash_flow;
  addTable(parent, [withUnit("discounted cash flow", run.market.units.money), "mean", "deviation",
                    ...kPercentiles.map((name) => `${name.slice(1)}%`)],
           [row("unhedged", policy.cash_flow),
            ...(hedged ? [row("with the monthly hedges", hedged)] : [])], 1);
  add(parent, "p", {className: "muted"},
      "These means are plain averages, and noisier than the value.");
}

const periodText = (period) => /^\d{4}-\d\d$/.test(period) ? monthText(period) : period;

function addHedgeFigure(figures, run, hedges, commodity) {
  const own = hedges.filter((hedge) => hedge.commodity === commodity);
  addFigure(figures, {
    title: `Hedges: ${commodity}`, type: "bar", labels: own.map(({period}) => periodText(period)),
    x: axis("", {ticks: {maxRotation: 0, autoSkipPadding: 16}}),
    y: axis(withUnit("volume to sell", run.market.units.volume[commodity])),
    datasets: [{label: "", data: own.map(({volume}) => volume), errors: own.map(({se}) => se),
                ...(own.length > 60 ? {barPercentage: 1, categoryPercentage: 1} : {}),
                ...inColour(kSky)}],
    note: "Bars show two standard errors."});
}

function addHedges(parent, run, policy) {
  const sets = [["month", policy.hedges], ["quoted contract", policy.contract_hedges]]
      .filter(([, hedges]) => hedges !== null);
  if (sets.length === 0) return;
  add(parent, "h3", {}, "Hedges");
  add(parent, "p", {className: "muted"}, "These forward trades make the value insensitive to " +
      "today's curves. They include today's own trade, and change as prices move.");
  addChoice(parent, "By", sets.map(([name]) => name), 0, (place, index) => {
    const hedges = sets[index][1];
    const figures = addFigures(place);
    distinct(hedges.map((hedge) => hedge.commodity)).slice(0, kMaxCommoditiesDrawn)
        .forEach((commodity) => addHedgeFigure(figures, run, hedges, commodity));
    const units = distinct(Object.values(run.market.units.volume));
    const unitOf = (commodity) => units.length > 1 ? run.market.units.volume[commodity] : null;
    addLongTable(figures, ["commodity", "delivery", "trade",
                           withUnit("volume (se)", units.length === 1 && units[0]), "price"],
                 hedges.map(({commodity, period, volume, se, price}) => [
                   commodity, periodText(period), volume > 0 ? "sell" : volume < 0 ? "buy" : "–",
                   inUnit(boundText(Math.abs(volume), se), unitOf(commodity)),
                   digitsText(price, 5)]), 3);
  });
}

function addTradeFigures(figures, view, policy, commodity) {
  const unit = view.run.market.units.volume[commodity];
  addStageFigure(figures, view, {
    title: `Expected purchases and sales: ${commodity}`,
    y: axis(withUnit("volume per stage", unit), {beginAtZero: true}),
    datasets: [area(view, "sales", policy.sales[commodity], kColours[2]),
               area(view, "purchases", policy.purchases[commodity].map((volume) => -volume),
                    kColours[1])]});
  if (policy.deltas !== null) {
    addStageFigure(figures, view, {
      title: `Deltas: ${commodity}`,
      y: axis(withUnit("discounted volume", unit), {beginAtZero: true}),
      datasets: [area(view, "", policy.deltas[commodity], kSky)],
      note: "The derivative of the value in today's price for delivery at each stage."});
  }
}

function addPolicy(parent, run, policy) {
  const views = viewsOf(run);
  const commodities = Object.keys(run.market.curves).slice(0, kMaxCommoditiesDrawn);
  addChoice(parent, "Dates", views.map(({name}) => name), 0, (place, index) => {
    const view = viewOf(run, views[index].stages);
    // Decisions cannot be averaged.
    const first = {...viewOf(run, views[1]?.stages ?? view.stages),
                   remark: " These are the first dates; choose others above."};
    addActionMap(place, index === 0 && views.length > 1 ? first : view, policy);
    const figures = addFigures(place);
    commodities.forEach((commodity) => addCurveFigure(figures, view, commodity));
    addProfileFigures(figures, view, policy);
    commodities.forEach((commodity) => addTradeFigures(figures, view, policy, commodity));
  });
  addHedges(parent, run, policy);
  add(parent, "h3", {}, "The cash flow");
  addCashFlowTable(parent, run, policy);
  addHistogram(addFigures(parent), run, policy);
}
