// The decision by spot price and date, and the trigger prices where it changes.

const kIdleColour = "#c4c9d1";
const kCurveMoves = "The forward curve is taken to move with the spot price, as it does on " +
    "average, so these are no rules for the cash price alone.";

// Making no trade is grey. Any other action has the same colour everywhere.
function actionColours(policy) {
  const names = Object.keys(policy.action_shares ?? {});
  const idle = policy.profile.inventory === null ? undefined : policy.action_map
      .map(({actions, volumes}) => actions[volumes.indexOf(0)]).find(Boolean);
  return (name) => name === idle ? kIdleColour : colourAt(names.indexOf(name));
}

const choiceText = (run, action, volume) =>
    volume ? `${action} ${inUnit(digitsText(volume, 7), run.market.units.inventory)}` : action;
const priceText = ({prices}, index) => amountText(prices[index], (prices.at(-1) - prices[0]) / 30);
const bandText = (run, policy, {actions, volumes}, band) =>
    choiceText(run, actions[band], volumes[band]) +
    (policy.profile.inventory !== null && volumes[band] === null ? " in part" : "");

// The smaller a trade beside the largest of its kind, the paler. One in part lies between its
// neighbours.
function bandColours(entries, colourOf) {
  const largest = new Map();
  entries.forEach(({actions, volumes}) => actions.forEach((action, band) =>
      largest.set(action, Math.max(largest.get(action) ?? 0, volumes[band]))));
  return ({actions, volumes}, band) => {
    const action = actions[band];
    const beside = (other) => actions[other] === action ? volumes[other] ?? 0 : 0;
    const volume = volumes[band] ?? (beside(band - 1) + beside(band + 1)) / 2;
    const share = largest.get(action) > 0 ? volume / largest.get(action) : 1;
    return colourOf(action) + Math.round(64 + 150 * share).toString(16);
  };
}

// On whole pixels, so that no seam shows between two stages.
function paintMap({ctx, scales: {x, y}, currentDevicePixelRatio: ratio}, entries, colourOf) {
  const bandColour = bandColours(entries, colourOf);
  const snapped = (scale, value) =>
      Math.round(ratio *
          scale.getPixelForValue(Math.min(Math.max(value, scale.min), scale.max))) / ratio;
  for (const entry of entries) {
    const [left, right] = [snapped(x, entry.stage - 0.5), snapped(x, entry.stage + 0.5)];
    const heights = entry.prices.map((price) => snapped(y, price));
    entry.actions.forEach((_, band) => {
      ctx.fillStyle = bandColour(entry, band);
      ctx.fillRect(left, heights[band], right - left, heights[band + 1] - heights[band]);
    });
  }
}

// Around the forward curve and most of the triggers: the far tails would squeeze them together.
function mapLimits(entries, forwards) {
  const sorted = (numbers) => numbers.sort((a, b) => a - b);
  const triggers = sorted(entries.flatMap(({prices}) => prices.slice(1, -1)));
  const outer = Math.floor(0.03 * triggers.length);
  const shown = sorted([...forwards, ...triggers.slice(outer, triggers.length - outer)]);
  const ends = sorted(entries.flatMap(({prices}) => [prices[0], prices.at(-1)]));
  const margin = Math.max(0.3 * (shown.at(-1) - shown[0]), 0.08 * (ends.at(-1) - ends[0]));
  return [Math.max(shown[0] - margin, ends[0]), Math.min(shown.at(-1) + margin, ends.at(-1))];
}

function addMapFigure(figures, view, policy, commodity, entries) {
  const {run, stages} = view;
  const colourOf = actionColours(policy);
  const forwards = run.market.curves[commodity];
  const limits = mapLimits(entries, forwards.slice(...stages));
  const legend = distinct(entries.flatMap((entry) => entry.actions))
      .map((label) => ({label, data: [], ...inColour(colourOf(label))}));
  const others = Object.keys(run.market.curves).length > 1 ?
      " The other spot prices stay at their forward prices." : "";
  addStageFigure(figures, view, {
    title: `Action by price and date: ${commodity}`,
    wide: Object.keys(run.market.curves).length === 1,
    backdrop: (chart) => paintMap(chart, entries, colourOf),
    datasets: [...legend, steps(view, "forward price", forwards, kInk)],
    y: axis(withUnit("spot price", run.market.units.price[commodity]), {
      min: limits[0], max: limits[1], ticks: {includeBounds: false}, grid: {display: false}}),
    note: `${kCurveMoves} At white prices, the fit has seen too little.` + others +
        (policy.profile.inventory === null ?
            " On white dates this mode is rare, has no choice, or its choices cannot be told apart." :
            " The inventory is the mean one, and a paler shade is a smaller trade.")});
}

function addTriggerTable(parent, run, policy, entries) {
  const rows = entries.flatMap((entry) => entry.actions.slice(1).map((_, band) => [
    stageText(run, entry.stage), entry.commodity,
    entry.state.replace(/\d+\.\d+$/, (number) => digitsText(Number(number), 5)),
    bandText(run, policy, entry, band), bandText(run, policy, entry, band + 1),
    priceText(entry, band + 1), digitsText(run.market.curves[entry.commodity][entry.stage], 5)]));
  if (rows.length > 0) {
    const details = addDetails(parent, "Trigger prices");
    add(details, "p", {className: "muted"}, kCurveMoves);
    addLongTable(details,
                 ["when", "commodity", "state", "below", "above", "trigger", "forward price"],
                 rows, 5);
  }
}

function addActionMap(parent, view, policy) {
  const [first, end] = view.stages;
  const shown = policy.action_map.filter(({stage}) => stage >= first && stage < end);
  const stateOf = (entry) => policy.profile.inventory === null ? entry.state : "";
  const states = distinct(shown.map(stateOf));
  if (states.length === 0) return;
  addChoice(parent, "In the mode", states, 0, (place, index) => {
    const entries = shown.filter((entry) => stateOf(entry) === states[index]);
    const figures = addFigures(place);
    for (const commodity of
        distinct(entries.map((entry) => entry.commodity)).slice(0, kMaxCommoditiesDrawn)) {
      addMapFigure(figures, view, policy, commodity,
                   entries.filter((entry) => entry.commodity === commodity));
    }
    addTriggerTable(place, view.run, policy, entries);
  });
}
