name: repeat
kind: method
family: composition
interface: 1
summary: Runs a pipeline again and again, until it stops finding better points.
description: >
  From the best point, a round renews a method whose simplex or model has worn out. From random
  points, the rounds are restarts. If the run has a target, the rounds go on until the target or
  the budget is reached. They end at once when equations are solved or the objective is unbounded.
  Finding: `rounds`.
handles: [bounds, constraints, integers]
options:
  pipeline: {type: pipeline, default: nelder-mead, about: What each round runs.}
  from:
    type: choice
    choices: [best, nearby, start, random]
    default: best
    about: >
      Where a round begins: at the best point so far, at a random distance from it (basin
      hopping), where this stage began, or at a random point of the box.
  rounds: {type: integer, min: 1, about: The most rounds. By default there is no limit.}
  patience:
    type: integer
    default: 2
    min: 1
    about: Stop after this many rounds in a row without a better point.
  tolerance:
    type: number
    default: 1e-6
    min: 0
    below: 1
    about: A point is better if it gains more than this share of the objective.
  effort:
    type: integer
    min: 1
    max: 1000000000
    about: The most that a round may cost, in units of n + 1. By default there is no limit.
  chase_target:
    type: boolean
    default: true
    about: If the run has a target, take no notice of `patience`.
  verify:
    type: boolean
    default: false
    about: End each round with the final check, which also finds the way off a saddle.
  in_doubt:
    type: pipeline
    about: >
      A wider search. It takes over, from the best point, as soon as a round finds a minimum of
      another value or a plateau, or when `patience` runs out short of a target.
  radius:
    type: number
    default: 2
    above: 0
    about: Where a bound is missing, draw points this many of the variable's magnitudes from the start.
example: |
  problem:
    variables: {x: [-5, 5], y: [-5, 5]}
    minimize: x^2 + y^2 + 3*sin(2*x)^2 + 3*sin(2*y + 1)^2
  pipeline:
    repeat: {from: random, patience: 10, pipeline: nelder-mead}
