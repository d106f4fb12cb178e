name: surrogate
kind: method
family: global
interface: 1
summary: Searches on models of the objective, constraints and residuals. For costly calls.
description: >
  It spreads a few calls over the box, descends from the best within a trust region, looks for a
  better basin, and polishes the best point. Each step is chosen on Gaussian processes that are
  fitted to the calls so far, those of earlier stages and of `--reuse` too. It takes no differences,
  so rounded outputs, noise and failed calls do little harm. It plans for the budget that it is
  given, and keeps the last calls to end feasible. It suits up to some 30 variables, and takes some
  hundredths of a second for each call.
source: >
  C. E. Rasmussen and C. K. I. Williams, Gaussian Processes for Machine Learning (2006); D. R. Jones,
  Journal of Global Optimization 21 (2001).
handles: [bounds, constraints, integers]
options:
  initial:
    type: integer
    min: 1
    max: 2000
    about: >
      How many calls the first look has, earlier ones included. If absent, an eighth of the budget,
      but from n + 1 to 2(n + 1) for n variables.
  patience:
    type: integer
    min: 0
    about: >
      Stop looking for a better basin after this many calls with no clear gain. If absent, 10(n + 1),
      or 4(n + 1) with residuals, times the root of `batch`; with a target there is no limit.
  tolerance:
    type: number
    default: 1e-6
    above: 0
    below: 1
    about: Stop when the models promise to gain less than this share of the objective.
  batch:
    type: integer
    min: 1
    max: 1024
    about: How many points to propose at once. If absent, the run's `batch`.
example: |
  problem:
    costly: true
    variables: {r: [1, 20], h: [1, 40]}
    minimize: 2*pi*r*(r + h)
    subject_to:
      - pi*r^2*h >= 330
  pipeline: surrogate
