// What the owner of the asset wants to know first: its value, and what to do today. A run's `summary`
// is finished text, the same that the terminal prints.

function addCard(cards, {name, amount, unit, explanation}) {
  add(cards, "div", {className: "card"}, element("div", {className: "muted"}, name),
      element("div", {}, element("b", {}, amount), unit ? ` ${unit}` : ""),
      element("div", {className: "muted"}, explanation));
}

function addTextTable(parent, {title, headers, rows, text_columns}) {
  if (rows.length === 0) return;
  addLongTable(add(parent, "div", {}, element("p", {className: "muted"}, title)),
               headers, rows, text_columns);
}

function addDecision(parent, run) {
  const {action, trades, tables} = run.summary;
  add(parent, "p", {className: "headline"},
      `Decision now${run.market.dates === null ? "" : ` (${stageText(run, 0)})`}: `,
      element("b", {}, action), `${trades}.`);
  const row = add(parent, "div", {className: "tables"});
  tables.forEach((table) => addTextTable(row, table));
}

function addAnswer(parent, run) {
  const {subject, figures, remarks, action, model_risk} = run.summary;
  add(parent, "p", {className: "muted"}, subject);
  const cards = add(parent, "div", {className: "cards"});
  figures.forEach((figure) => addCard(cards, figure));
  for (const {text, is_problem} of remarks) {
    add(parent, "p", {className: is_problem ? "problem" : ""}, text);
  }
  addTextTable(parent, model_risk);
  if (action !== "") addDecision(parent, run);
}
