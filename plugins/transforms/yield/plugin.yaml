name: yield
kind: transform
family: tolerances
interface: 1
summary: Maximises the probability that all constraints hold when values scatter.
description: >
  The run file's objective plays no part: the result's objective is the yield, counted on fresh
  samples. An item that lies beyond a variable's bound, or at which the model fails, is a reject.
  Each trial of a design costs `samples` evaluations. Findings: `yield`, `confidence_interval`,
  `check_samples`.
source: "E. B. Wilson, Journal of the American Statistical Association 22 (1927), for the interval."
handles: [bounds, inequalities, integers]
restates: true
rehearse: true
options:
  scatter:
    type: structure
    required: true
    frees_constants: true
    about: >
      For each variable, vector or constant that scatters, one of `{normal: standard deviation}`,
      `{uniform: half width}` and `{lognormal: standard deviation of the logarithm}`. A percentage
      is of the nominal value.
  samples:
    type: integer
    default: 1000
    min: 2
    max: 100000000
    about: The draws on which every design is tried. They are at most a quarter of the budget.
  check_samples:
    type: integer
    default: 10000
    min: 1
    max: 100000000
    about: The fresh draws for the final count. They take at most a quarter of the budget.
  confidence: {type: number, default: 0.95, above: 0, below: 1, about: The confidence of the interval.}
  pipeline:
    type: pipeline
    default:
      bfgs: {tolerance: 1.0e-3, step_tolerance: 1.0e-6}
    removes: [inequalities, residuals, equations, square, criteria]
    may_add: [one-variable, box]
    about: Maximises a smoothed yield. With integers, name one that handles them.
example: |
  problem:
    variables: {shaft: [19, 21]}
    constants: {bore: 20.1}
    minimize: shaft
    subject_to:
      clearance: 0.02 <= bore - shaft <= 0.1
  pipeline:
    yield:
      scatter: {shaft: {normal: 0.015}, bore: {uniform: 0.02}}
