name: restart
kind: method
family: composition
interface: 1
summary: A local search from the start, then restarts for as long as its answer is in doubt.
description: >
  Each new best point is checked, and the search goes on from a saddle. Restarts from near, far and
  rescaled points then vote on it, so a problem with one minimum is soon done. An infeasible point,
  a stall or unsolved equations win no vote. With a target it goes on to the target or the budget.
  A fit whose residuals look like noise is not restarted. Finding: `restarts`.
handles: [bounds, constraints, integers]
options:
  pipeline: {type: pipeline, default: sqp, about: The local search.}
  alternate:
    type: pipeline
    about: Another local search, which takes every other restart.
  check: {type: pipeline, default: verify, about: What judges each new best point.}
  agreement:
    type: number
    default: 4
    min: 0
    about: Stop once the restarts that come back to the best point outnumber the others by this many.
  patience:
    type: integer
    default: 24
    min: 0
    about: >
      Stop after this many restarts in a row without a better point. One that has to be cut short
      may count as three.
  spend:
    type: integer
    min: 0
    about: >
      Begin no further search once the stage has cost this much, or twice as much while no point is
      feasible. It does not apply to a run with a target. By default there is no limit.
  in_doubt:
    type: pipeline
    about: >
      A wider search, from the best point. It runs if the patience ends with many distinct minima,
      a missed target, or no point that passes the check.
example: |
  problem:
    variables: {x: {start: 0.5}, y: {start: -2}}  # leads to a minimum that is no root
    equations:
      - x + ((5 - y)*y - 2)*y == 13
      - x + ((y + 1)*y - 14)*y == 29
  pipeline:
    restart: {pipeline: levenberg-marquardt}
