name: false-position
kind: method
family: roots
interface: 1
summary: Finds a root by cutting a change of sign where its chord crosses zero.
description: Regula falsi. Publishes the final `interval`.
source: M. Dowell and P. Jarratt, BIT 11 (1971), for the Illinois rule.
needs: [one-variable, equations, square]
handles: [bounds]
options:
  illinois:
    type: boolean
    default: false
    about: Halve the residual of an end that does not move. Much faster on a curved function.
  tolerance:
    type: number
    default: 1.0e-12
    min: 0
    below: 1
    about: >
      The final length of the interval, as a share of its first length or of the size of x,
      whichever is less. It goes further if the equation does not yet hold.
example: |
  problem:
    variables: {x: [2, 3]}
    equations: [x^3 - 2*x == 5]
  pipeline: {false-position: {illinois: true}}
