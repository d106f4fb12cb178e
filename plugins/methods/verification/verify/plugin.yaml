name: verify
kind: method
family: composition
interface: 1
summary: Checks whether a point is a local minimum. Every run ends with it.
description: |
  It looks for a better point nearby, by slopes, curvature and probes, and says `converged` only if
  it finds none that matters. Otherwise it says why not, and leaves the better point to the next
  stage, which is how a pipeline steps off a saddle. A near miss is polished, and the answer is
  brought exactly onto its active constraints.

  Findings: `active`, and for a fit `standard_errors`, `correlations` and `undetermined`.
handles: [bounds, constraints, integers]
options:
  tolerance:
    type: number
    default: 1e-6
    above: 0
    below: 1
    about: A point passes if no more than this share of its objective is left to gain.
  listed:
    type: integer
    default: 1000
    min: 0
    about: The most active constraints and bounds to list, those with the largest multipliers first.
example: |
  # The start is a saddle. The check steps off it, and the second search finds a minimum.
  problem:
    variables: {x: {start: 0}, y: {start: 0}}
    minimize: x^2 - y^2 + y^4
  pipeline: [bfgs, verify, bfgs]
