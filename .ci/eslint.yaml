extends: eslint:recommended
parserOptions: {ecmaVersion: 2020}
rules:
  # The page's scripts share one scope, which only tsc sees whole.
  no-undef: off
  no-unused-vars: [error, {vars: local}]
  eqeqeq: error
  no-var: error
  prefer-const: error
  semi: error
  quotes: [error, double, {avoidEscape: true}]
  max-len: [error, 120]
  # What a run file says stays text.
  no-restricted-properties: [error, {property: html}, {property: insertAdjacentHTML}]
