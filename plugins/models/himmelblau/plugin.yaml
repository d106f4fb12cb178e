name: himmelblau
kind: model
family: test functions
interface: 1
summary: Two variables on ±5, with four minima of value 0.
description: >
  The minima are at (3, 2), (−2.805118, 3.131313), (−3.779310, −3.283186) and
  (3.584428, −1.848127). Between them lie four saddles and a maximum.
source: D. M. Himmelblau, Applied Nonlinear Programming (1972).
options:
  noise:
    type: number
    default: 0
    min: 0
    about: The standard deviation of a normal error in the value and in each first derivative.
example: |
  problem:
    model: himmelblau
