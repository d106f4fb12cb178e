# Himmelblau's function has four minima, all with the value 0. `multistart` lists them, with how
# often each was reached, and stops when new ones cease to turn up.
problem:
  name: himmelblau
  variables:
    x: [-5, 5]
    y: [-5, 5]
  minimize: (x^2 + y - 11)^2 + (x + y^2 - 7)^2

pipeline:
  - multistart: {pipeline: bfgs}
