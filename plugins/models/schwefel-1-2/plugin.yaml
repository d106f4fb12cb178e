name: schwefel-1-2
kind: model
family: test functions
interface: 1
summary: A quadratic with coupled variables on ±100, of any size, with its minimum 0 at the origin.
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
    model: {schwefel-1-2: {size: 5}}
