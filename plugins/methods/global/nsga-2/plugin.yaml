name: nsga-2
kind: method
family: global
interface: 1
summary: A genetic algorithm that evolves a whole front of trade-offs at once.
description: >
  It ranks its members by the fronts that they lie on, prefers those with room about them, and breeds
  by simulated binary crossover and polynomial mutation. It only compares points, so it takes jumps,
  integers and failed points as they come, and each generation is one batch. A child that misses an
  equality is moved on to it by Newton steps. The finding `front` and the result are as for `pareto`.
  Once the front has stopped growing, a local method polishes its ends and the compromise.
source: >
  K. Deb, A. Pratap, S. Agarwal and T. Meyarivan, IEEE Transactions on Evolutionary Computation 6
  (2002).
needs: [criteria]
handles: [bounds, constraints, integers]
restates: true
options:
  population:
    type: integer
    min: 4
    max: 10000
    about: >
      The number of members. If absent, a fortieth of the budget, from 12 to 100, rounded up to a
      multiple of the run's `batch`.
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
    about: The probability that a variable mutates. If absent, 1/n, and at most a half.
  patience:
    type: integer
    default: 30
    min: 1
    about: Stop after this many generations in which the front has not grown.
  tolerance:
    type: number
    default: 5.0e-4
    above: 0
    below: 1
    about: >
      The least gain in hypervolume that counts as growth, where each criterion runs from 0 to 1
      along the front.
  iterations: {type: integer, min: 1, about: "The most generations. If absent, there is no limit."}
example: |
  problem:
    variables:
      leaves: {type: integer, lower: 2, upper: 8}
      thickness: [4, 12]
    criteria:
      mass: {minimize: 0.3*leaves*thickness}
      sag: {minimize: 40000/(leaves*thickness^3)}
    subject_to:
      stress: 90000/(leaves*thickness^2) <= 600
  pipeline: nsga-2
