// The value against each number or date that a sweep varies.

const kMaxLines = 8;
const kDay = 86400000;

function moneyOf(runs) {
  const units =
      distinct(runs.filter((run) => run.market !== null).map((run) => run.market.units.money));
  return units.length === 1 ? units[0] : null;
}

const isDate = (value) => typeof value === "string" && /^\d{4}-\d\d-\d\d([T ]|$)/.test(value);
const placeOnAxis = (value) => isDate(value) ?
    Date.parse(`${value.slice(0, 10)}T${value.slice(11, 16) || "00:00"}Z`) / kDay : value;

// A run's settings by dotted key: those of the grid, and those in which the cases differ.
function variedSettings(runs) {
  const all = runs.map((run) => new Map(run.case === null ? [] : leaves(run.settings, "")));
  const isVaried = (key) => all.every((own) => own.has(key)) &&
      distinct(all.map((own) => valueText(own.get(key)))).length > 1;
  const varied = [...all[0].keys()].filter((key) => isVaried(key) && !(key in runs[0].grid) &&
      // Either may only follow from the other.
      !(["simulation.stages", "simulation.end"].includes(key) && isVaried("simulation.start")) &&
      !(key === "simulation.stages" && isVaried("simulation.end")));
  // Cases that differ in more than one thing lie on no line.
  const single = varied.length === 1 ? varied : [];
  return runs.map((run, index) => ({
    ...Object.fromEntries(single.length === 1 ? [[single[0], all[index].get(single[0])]] :
        run.case === null ? [] : [["case", run.case]]), ...run.grid}));
}

function dateAxis(key, values) {
  const texts =
      new Map(values.map((value) => [placeOnAxis(value), value.slice(0, 16).replace("T", " ")]));
  const places = [...texts.keys()].sort((a, b) => a - b);
  const room = (places.at(-1) - places[0]) / 6;
  const shown =
      places.reduce((kept, place) => place < kept.at(-1) + room ? kept : [...kept, place], []);
  return axis(key, {
    type: "linear", min: places[0] - room / 5, max: places.at(-1) + room / 5,
    ticks: {maxRotation: 0, callback: (place) => texts.get(place)},
    afterBuildTicks: (scale) => { scale.ticks = shown.map((value) => ({value})); }});
}

// A line for each setting of the other keys, shaded over the certified interval.
function addValueFigure(figures, runs, settings, key, isAlone) {
  const nameOf = (own) => Object.entries(own).filter(([other]) => other !== key)
      .map(([other, value]) => other === "case" ? value :
          `${other.split(".").at(-1)} = ${labelText(value)}`)
      .join(", ");
  const names = distinct(settings.map(nameOf));
  const datasets = names.slice(0, kMaxLines).flatMap((name, index) => {
    const own =
        runs.map((run, at) => ({x: placeOnAxis(settings[at][key]), run, given: settings[at][key]}))
        .filter((_, at) => nameOf(settings[at]) === name).sort((a, b) => a.x - b.x);
    const line = (label, field, colour, options) => ({
      ...curve(label, own.map(({x, run, given}) => ({x, y: run.answer[field], given})), colour),
      ...options});
    const edge = {borderWidth: 0, pointRadius: 0};
    const colour = colourAt(index);
    return [line(name || "value", "value", colour), line("", "low", colour + "30", edge),
            line(name ? "" : "certified interval", "high", colour + "30", {...edge, fill: "-1"}),
            line(name ? "" : "intrinsic value", "intrinsic", name ? colour : kColours[6],
                 {borderDash: [5, 4], borderWidth: 1.5, pointRadius: 0})];
  });
  const values = settings.map((own) => own[key]);
  addFigure(figures, {
    title: `Value by ${key}`, type: "line", datasets, wide: isAlone, pointText: ({given}) =>
        String(given),
    x: isDate(values[0]) ? dateAxis(key, values) : axis(key, kNumberAxis),
    y: axis(withUnit("value", moneyOf(runs))),
    note: "The shading is the certified interval, and the dashes the intrinsic value." +
        (runs[0].replication ? " Only the first replication is drawn." : "") +
        (names.length > kMaxLines ?
            ` These are the first ${kMaxLines} of ${names.length} lines.` : "")});
}

function addValueFigures(figures, allRuns) {
  const runs = allRuns.filter((run) => run.market !== null);
  if (runs.length < 2) return;
  const settings = variedSettings(runs);
  const keys = Object.keys(settings[0]).filter((key) => {
    const values = distinct(settings.map((own) => own[key]));
    return key !== "case" && values.length > 1 &&
        (values.every(isDate) || values.every((value) => typeof value === "number"));
  });
  const shown = keys.length > 1 ? keys.filter((key) => key !== "simulation.seed") : keys;
  shown.forEach((key) => addValueFigure(figures, runs, settings, key, shown.length === 1));
}
