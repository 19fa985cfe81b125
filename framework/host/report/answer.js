// What the owner of the asset wants to know first: its value, and what to do today.

function addCard(cards, name, number, unit, remark) {
  add(cards, "div", {className: "card"}, element("div", {className: "muted"}, name),
      element("div", {}, element("b", {}, number), unit ? ` ${unit}` : ""),
      element("div", {className: "muted"}, remark));
}

const kStops = {
  time_limit: "the time limit stopped it",
  memory: "a larger fit does not fit in memory",
  settings: "the paths, nodes or effort that were given hold it back",
  gap: "no fit within reach closes the gap that far",
  noise: "no sample within reach brings the noise down that far",
  one_bound: "no method gives both bounds",
};

function addAccuracy(parent, {asked, width, reached, stopped_by: stop}) {
  add(parent, "p", {className: reached ? "muted" : "problem"},
      `The accuracy of ${digitsText(100 * asked, 6)}% is ${reached ? "" : "not "}reached`,
      reached ? "." : `: ${kStops[stop]}.`, width === null ? "" :
      ` With two standard errors at each end, the width is ${digitsText(100 * width, 3)}%.`);
}

function addValueCards(parent, {answer, best, market}) {
  const {value, value_se: se, intrinsic, intrinsic_error: error, extrinsic} = answer;
  const cards = add(parent, "div", {className: "cards"});
  const {money} = market.units;
  if (value !== null) {
    addCard(cards, market.rounding ? "Value of the rounded contract" : "Value",
            amountText(value, se), money,
            "what the best policy earns; " +
                (isExact(value, se) ? "exact" : `standard error ${errorText(value, se)}`));
  }
  if (answer.low !== null && answer.high !== null) {
    addCard(cards, "Certified interval", `${amountText(answer.low, se, roundDown)} to ` +
                amountText(answer.high, best.dual_se, roundUp), money,
            "with three standard errors at each end" +
                (best.gap === null ? "" : `; the gap is ${percentText(best.gap)}`));
  }
  if (answer.low === null && answer.high !== null) {
    addCard(cards, "Value, at most", amountText(answer.high, best.dual_se, roundUp), money,
            "with three standard errors; no method gave a policy");
  }
  if (intrinsic !== null) {
    addCard(cards, "Intrinsic", amountText(intrinsic, error), money,
            "the best fixed plan on today's curves; " +
                (error === 0 ? "exact" : `at most ${errorText(intrinsic, error)} too low`));
  }
  if (extrinsic !== null) {
    addCard(cards, "Extrinsic", amountText(extrinsic, se), money, extrinsic < -3 * se ?
        "negative: that plan does better than any method's policy" : "what answering prices adds");
  }
}

// An inventory's volume needs no repeating, unless losses make the trade another.
function todaysTrades(run, policy, chosen) {
  if (chosen.volume === 0 && run.market.discount.length > 1) return ".";
  const trades = Object.keys(policy.sales).flatMap((commodity) => {
    const sold = policy.sales[commodity][0] - policy.purchases[commodity][0];
    const volume = digitsText(Math.abs(sold), 7);
    const unit = run.market.units.volume[commodity];
    return sold === 0 || volume === digitsText(chosen.volume, 7) ? [] :
        `${sold > 0 ? "sells" : "buys"} ${inUnit(volume, unit)} of ${commodity}`;
  });
  return trades.length === 0 ? "." : `, which ${trades.join(", ")}.`;
}

const cashText = ({prices}, index) => amountText(prices[index], (prices.at(-1) - prices[0]) / 300);

function addDecision(parent, run, policy) {
  const choices =
      [...policy.first_decision].sort((a, b) => b.chosen - a.chosen || b.value - a.value);
  const [chosen] = choices;
  add(parent, "p", {className: "headline"},
      `Decision now${run.market.dates === null ? "" : ` (${stageText(run, 0)})`}: `,
      element("b", {}, choiceText(run, chosen.action, chosen.volume)),
      todaysTrades(run, policy, chosen));
  const tables = add(parent, "div", {className: "tables"});
  for (const entry of (policy.cash_triggers ?? []).slice(0, kMostCommoditiesDrawn)) {
    const {commodity} = entry;
    const bands = range(0, entry.actions.length)
        .filter((band) => cashText(entry, band) !== cashText(entry, band + 1));
    const now =
        inUnit(digitsText(run.market.curves[commodity][0], 7), run.market.units.price[commodity]);
    const headers = [`cash price of ${commodity}, now ${now}`, "decision on an unchanged curve"];
    addLongTable(tables, headers, bands.map((band) => [
      `${cashText(entry, band)} to ${cashText(entry, band + 1)}`,
      bandText(run, policy, entry, band)]), 2);
  }
  if (choices.length > 1) {
    addLongTable(tables,
                 ["instead", "leads to", withUnit("estimated loss", run.market.units.money)],
                 choices.slice(1).map(({action, volume, next_mode, value}) => [
                   choiceText(run, action, volume), next_mode ?? "(the end)",
                   value === null ? "–" : digitsText(chosen.value - value, 3)]), 2);
  }
}

function addAnswer(parent, run) {
  const {dates, discount, rounding, calibration} = run.market;
  add(parent, "p", {className: "muted"},
      `${run.settings.asset.plugin} under ${run.settings.prices.plugin}: `,
      discount.length === 1 ? "1 stage" : `${fixed(discount.length, 0)} stages`,
      dates === null ? "" : ` from ${stageText(run, 0)} to ${stageText(run, dates.length - 1)}`);
  addValueCards(parent, run);
  if (run.answer.possible_error) {
    add(parent, "p", {},
        "This rests on the expectations of a plugin that is not built in. If they are wrong, the " +
        "run could have missed an error of up to " +
        `${inUnit(digitsText(run.answer.possible_error, 2), run.market.units.money)} in a bound.`);
  }
  if (run.accuracy) addAccuracy(parent, run.accuracy);
  if (rounding) add(parent, "p", {className: "problem"}, rounding);
  if (calibration) add(parent, "p", {}, calibration.caveat);
  if (run.answer.method !== null) addDecision(parent, run, methodIn(run, run.answer.method));
}
