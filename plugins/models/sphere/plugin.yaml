name: sphere
kind: model
family: test functions
interface: 1
summary: The sum of squares on ±100, of any size, with its minimum 0 at the origin.
options:
  size: {type: integer, default: 2, min: 1, max: 1000000, about: The number of variables.}
  noise:
    type: number
    default: 0
    min: 0
    about: The standard deviation of a normal error in the value and in each first derivative.
example: |
  problem:
    model: {sphere: {size: 5}}
