# For the scripts of the HTML report, which scripts/lint joins into one, as the page does.
root: true
extends: eslint:recommended
env:
  browser: true
  es6: true
parserOptions:
  ecmaVersion: 2020
globals:
  Chart: readonly
rules:
  eqeqeq: [error, always, {"null": ignore}]
  no-shadow: error
  # A function may use a constant of a later file, since main.js comes last.
  no-use-before-define: [error, {functions: false, variables: false}]
  no-var: error
  prefer-const: error
  # A browser defines these, so no-undef would miss a local name that was left undeclared.
  no-restricted-globals: [error, close, event, length, name, open, origin, parent, self, status, top]
