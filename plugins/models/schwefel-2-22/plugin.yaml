name: schwefel-2-22
kind: model
family: test functions
interface: 1
summary: Kinks along every axis, on ±10, of any size, with the minimum 0 at the origin.
source: H.-P. Schwefel, Numerical Optimization of Computer Models (1981).
options:
  size: {type: integer, default: 2, min: 1, max: 1000000, about: The number of variables.}
  noise:
    type: number
    default: 0
    min: 0
    about: The standard deviation of a normal error in the value and in each first derivative.
example: |
  problem:
    model: schwefel-2-22
