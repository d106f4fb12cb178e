name: nelder-mead
kind: method
family: direct search
interface: 1
summary: A simplex that stretches along valleys; needs no derivatives, and suits a few variables.
description: >
  Copes with kinks and with points that fail. When the simplex collapses it starts afresh, until
  that gains nothing, and publishes the number of `restarts`. It reports the simplex's relative
  `size`, and the `factor` of the step beyond the centroid: negative for an inside contraction,
  0 for a shrinkage.
source: >
  J. A. Nelder and R. Mead, The Computer Journal 7 (1965); the adaptive coefficients are those of
  F. Gao and L. Han, Computational Optimization and Applications 51 (2012).
handles: [bounds]
rehearse: true
options:
  step:
    type: number
    above: 0
    about: The first simplex's edge along each axis. If absent, a quarter of the variable's magnitude.
  simplex:
    type: structure
    about: The first simplex, as a list of n + 1 vertices, in place of the start and `step`.
  coefficients:
    type: choice
    choices: [adaptive, classical, parkinson-hutchinson]
    default: adaptive
    about: >
      Reflection, expansion and contraction are 1, 2 and 0.5 in the classical set, and 2, 2.5 and
      0.25 in Parkinson and Hutchinson's. The adaptive set is classical for two variables and
      gentler for more.
  reflection: {type: number, above: 0, about: Replaces the set's reflection coefficient.}
  expansion: {type: number, above: 1, about: Replaces the set's expansion coefficient.}
  contraction: {type: number, above: 0, below: 1, about: Replaces the set's contraction coefficient.}
  shrinkage: {type: number, above: 0, below: 1, about: Replaces the set's shrinkage coefficient.}
  tolerance:
    type: number
    default: 1.0e-8
    min: 0
    about: The simplex has collapsed when it spans this share of each variable's magnitude.
  restarts: {type: integer, min: 0, about: "The most restarts. If absent, there is no limit."}
  iterations: {type: integer, min: 1, about: "The most iterations. If absent, there is no limit."}
example: |
  problem:
    model: rosenbrock
  pipeline: nelder-mead
