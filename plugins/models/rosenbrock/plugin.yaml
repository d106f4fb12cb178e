name: rosenbrock
kind: model
family: test functions
interface: 1
summary: Rosenbrock's curved valley on ±30, of any size, with its minimum 0 at (1, …, 1).
source: H. H. Rosenbrock, The Computer Journal 3 (1960).
options:
  size: {type: integer, default: 2, min: 2, max: 1000000, about: The number of variables.}
  factor: {type: number, default: 100, above: 0, about: How steep the valley's walls are.}
  noise:
    type: number
    default: 0
    min: 0
    about: The standard deviation of a normal error in the value and in each first derivative.
example: |
  problem:
    model: {rosenbrock: {size: 4}}
