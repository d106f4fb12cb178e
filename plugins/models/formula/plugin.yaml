name: formula
kind: model
family: general
interface: 1
summary: The formulas of a run file, compiled, with exact derivatives.
description: >
  It reads `tables`, `constants`, `let`, `ode`, the goal and `subject_to` under `problem`, and is
  used whenever there are formulas, so a run file need not name it. Gradients, Jacobians and Hessians come from
  automatic differentiation. Batches of points and the rows of a `fit` are evaluated with vector
  instructions, and give the same bits as one point at a time.
source: "A. Griewank and A. Walther, Evaluating Derivatives, 2nd edition, SIAM (2008)."
example: |
  problem:
    variables:
      x: {size: 3, lower: -5, upper: 5}
    constants: {centre: [1, 2, 3]}
    let:
      offset[i = 1..3]: x[i] - centre[i]
    minimize: sum(i = 1..3, i*offset[i]^2)
