name: differential-evolution
kind: method
family: global
interface: 1
summary: Success-history adaptive differential evolution, for constraints, integers and catalogues.
description: >
  A robust search of a box that asks nothing of the model but values. It is at its best on mixed
  and constrained problems, and where the variables act largely on their own. Feasible points rank
  first; equalities are relaxed at first and tightened as a run goes on. A variable without bounds
  is drawn around its start, and may leave that region. Under noise the members are measured anew in
  each generation. Finding: `restarts`.
source: >
  R. Tanabe and A. Fukunaga, Success-history based parameter adaptation for differential evolution,
  IEEE CEC (2013); T. Takahama and S. Sakai, Constrained optimization by the ε constrained
  differential evolution with gradient-based mutation and feasible elites, IEEE CEC (2006).
handles: [bounds, constraints, integers]
options:
  population:
    type: integer
    min: 4
    max: 100000
    about: Members in the first run; each restart doubles it. By default 14 + 4n, and at most 100.
  tolerance:
    type: number
    default: 1e-9
    min: 0
    about: A run ends when all members are within this share of each range from the best.
  restarts: {type: integer, min: 0, about: The most restarts. By default there is no limit.}
  patience:
    type: integer
    default: 1
    min: 1
    about: >
      Stop after this many restarts in a row without a better point. If the run has a target, the
      restarts go on.
  include_start:
    type: boolean
    default: true
    about: Put the points that the stage before left into the first population.
  radius:
    type: number
    default: 2
    above: 0
    about: Where a bound is missing, draw points this many of the variable's magnitudes from the start.
example: |
  problem:
    variables:
      bolts: {type: integer, lower: 2, upper: 24}
      diameter: {values: [6, 8, 10, 12, 16, 20]}
      circle: [40, 200]
    minimize: bolts*(2 + diameter^2/50) + circle/10
    subject_to:
      torque: bolts*diameter^2*circle >= 90000
      spacing: pi*circle/bolts >= 3*diameter
  pipeline: differential-evolution
