name: genetic
kind: method
family: global
interface: 1
summary: A real-coded genetic algorithm, for mixed real, integer and catalogue variables.
description: >
  It only compares points, so it takes jumps, constraints and failed points as they come. Equalities
  are better put under a penalty. Follow it with a local method for the last digits. It reports the
  population's relative `spread` and the best member's `violation`.
source: >
  L. J. Eshelman and J. D. Schaffer, Foundations of Genetic Algorithms 2 (1993); K. Deb, Computer
  Methods in Applied Mechanics and Engineering 186 (2000).
handles: [bounds, constraints, integers]
rehearse: true
options:
  population:
    type: integer
    min: 4
    about: The number of members. If absent, 20 for each variable, from 60 to 400.
  crossover:
    type: number
    default: 0.9
    min: 0
    max: 1
    about: The probability that a child has two parents.
  mutation:
    type: number
    min: 0
    max: 1
    about: The probability that a gene mutates. If absent, 0.3/n.
  patience:
    type: integer
    default: 50
    min: 1
    about: Stop after this many generations in which the best member has not improved.
  tolerance:
    type: number
    default: 1.0e-8
    min: 0
    about: >
      A gain below this share of the objective is no improvement. It also stops when the population
      spans this share of each variable's magnitude.
  iterations: {type: integer, min: 1, about: "The most generations. If absent, there is no limit."}
  radius:
    type: number
    default: 4
    above: 0
    about: Where a bound is missing, look this many of the variable's magnitudes from the start.
example: |
  problem:
    variables:
      teeth: {type: integer, lower: 12, upper: 60}
      module: {values: [1, 1.25, 1.5, 2, 2.5, 3]}
      width: [5, 40]
    minimize: width*(module*teeth)^2
    subject_to:
      strength: width*module^2*teeth >= 1500
      diameter: module*teeth >= 40
  pipeline: genetic
