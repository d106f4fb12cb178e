name: schwefel
kind: model
family: test functions
interface: 1
summary: Deceptive waves on ±500, of any size n, with the minimum −418.982887 n where each x is 420.968746.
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
    model: schwefel
