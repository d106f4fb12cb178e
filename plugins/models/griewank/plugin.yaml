name: griewank
kind: model
family: test functions
interface: 1
summary: A wide bowl with fine ripples, on ±600, of any size, with its minimum 0 at the origin.
source: A. O. Griewank, Journal of Optimization Theory and Applications 34 (1981).
options:
  size: {type: integer, default: 2, min: 1, max: 1000000, about: The number of variables.}
  noise:
    type: number
    default: 0
    min: 0
    about: The standard deviation of a normal error in the value and in each first derivative.
example: |
  problem:
    model: griewank
