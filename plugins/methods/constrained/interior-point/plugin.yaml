name: interior-point
kind: method
family: constrained
interface: 1
summary: A primal-dual barrier method with sparse factorisations, for large smooth problems.
description: >
  Newton's method on the optimality conditions, kept strictly inside the bounds by a logarithmic
  barrier whose weight falls to zero. A filter judges the steps, and where none is acceptable the
  method lowers the violation alone. Its work follows the sparsity of the derivatives, so it suits
  trajectories, meshes and networks with thousands of variables. Each iteration reports the
  `violation`, the `dual_error`, the `barrier` weight, the share of the Newton `step` that was taken,
  and the `damping` that made the Hessian convex along the constraints.
source: A. Wächter and L. T. Biegler, Mathematical Programming 106 (2006).
needs: [gradients, hessians]
handles: [bounds, constraints]
options:
  tolerance:
    type: number
    default: 1e-9
    above: 0
    below: 1
    about: Stop when the relative error in the optimality conditions is below this.
  iterations: {type: integer, min: 1, about: The most iterations. By default there is no limit.}
  start:
    type: choice
    choices: [cold, warm]
    about: >-
      A warm start is taken to lie near a minimum, so the search stays close to it and the barrier
      begins low. If absent, `warm` for a feasible point that an earlier stage has left.
example: |
  problem:
    variables: {x: {size: 200, start: 0}}
    minimize: sum(i = 1..200, (x[i] - 2)^2)
    subject_to:
      ring[i = 2..200]: x[i]^2 + x[i - 1]^2 <= 2 + sin(i)/2
  pipeline: interior-point
