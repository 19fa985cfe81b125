// Builds the page from the results that it holds, which are those of results.json.

function buildReport(page, {complete, runs}, comparison) {
  const titles = distinct(runs.map((run) => run.settings.title));
  if (titles.length === 1 && titles[0]) {
    document.title = page.querySelector("h1").textContent = titles[0];
  }
  if (!complete) {
    add(page, "p", {className: "problem"},
        "The experiment was interrupted. These are the results that it had by then.");
  }
  const names = distinct(runs.flatMap((run) => run.methods.map((method) => method.name)));
  const colourOf = (method) => colourAt(names.indexOf(method.name));
  if (runs.length > 1 || runs[0].methods.some((method) => method.paired)) {
    addBacktestsOfSweep(page, comparison, names, colourOf, moneyOf(runs));
    addComparison(page, runs, comparison, names, colourOf);
    add(page, "h2", {}, "One run in detail");
  } else if (runs[0].case !== null || Object.keys(runs[0].grid).length > 0) {
    add(page, "h2", {}, runLabel(runs[0]));
  }
  addChoice(page, "Run", runs.map(runLabel), 0, (place, index) => {
    const {title} = runs[index].settings;
    if (titles.length > 1 && title) add(place, "h3", {}, title);
    addRun(place, runs[index], colourOf);
  });
  if (runs.length > 1) {
    add(page, "h2", {}, "The methods across the runs");
    addSweepFigures(addFigures(page), runs, comparison.cases, names);
  }
}

const page = document.getElementById("report");
try {
  const [results, summaries] =
      ["results", "summaries"].map((id) => JSON.parse(document.getElementById(id).textContent));
  results.runs.forEach((run, index) => { run.summary = summaries.runs[index]; });
  buildReport(page, results, summaries.comparison);
  document.body.dataset.charts = Object.keys(Chart.instances).length;
} catch (error) {
  add(page, "p", {className: "problem"}, `The report could not be drawn: ${error}`);
}
