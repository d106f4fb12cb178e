name: rastrigin
kind: model
family: test functions
interface: 1
summary: A bowl with a dip near every whole point, on ±5.12, of any size, with its minimum 0 at the origin.
source: L. A. Rastrigin, Systems of Extremal Control (1974).
options:
  size: {type: integer, default: 2, min: 1, max: 1000000, about: The number of variables.}
  noise:
    type: number
    default: 0
    min: 0
    about: The standard deviation of a normal error in the value and in each first derivative.
example: |
  problem:
    model: rastrigin
