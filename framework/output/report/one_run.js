// The sections of one run, with the answer first.

function addProblems(parent, run) {
  const lines = run.error !== null ? [`The run failed: ${run.error}`] : run.methods.flatMap(
      ({name, error, warnings}) => [...(error === null ? [] : [`${name} failed: ${error}`]),
                                    ...warnings.map((warning) => `${name}: ${warning}`)]);
  [...run.warnings, ...lines].forEach((line) => add(parent, "p", {className: "problem"}, line));
}

function addSettings(parent, run) {
  addTable(addDetails(parent, "Settings"), ["key", "value"], flatten(run.settings), 2);
  addTable(addDetails(parent, "Program, plugins and data"), ["key", "name", "SHA-256"], [
    ["program", `pathwise ${run.program.version}`, run.program.build],
    ...run.plugins.map(({key, name, version, sha256}) => [key, `${name} ${version}`, sha256]),
    ...run.data_files.map(({key, path, sha256}) => [key, path, sha256])], 3);
}

function addRun(parent, run, colourOf) {
  const methods = run.methods.filter((method) => method.status === "ok");
  const policies = methods.filter((method) => method.first_decision !== null);
  if (run.error === null) addAnswer(parent, run);
  addProblems(parent, run);
  if (run.error === null && run.backtest) addBacktest(parent, run);
  if (policies.length > 0) {
    const names = policies.map((policy) => policy.name);
    add(parent, "h2", {}, "How to run it");
    addChoice(parent, "Policy", names, names.indexOf(run.answer.method),
              (place, index) => addPolicy(place, run, policies[index]));
  }
  add(parent, "h2", {}, "The methods");
  addMethods(parent, run, methods, policies, colourOf);
  add(parent, "h2", {}, "The inputs");
  if (run.market !== null) addMarket(parent, run, policies.length === 0);
  addSettings(parent, run);
}
