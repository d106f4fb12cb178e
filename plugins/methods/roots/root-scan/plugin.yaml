name: root-scan
kind: method
family: roots
interface: 1
summary: Finds all the roots in a range, those that only touch zero too.
description: >
  Publishes the table `roots`, and `poles_or_jumps` where the sign changes without a root.
  Roots that are closer together than the grid's step may be missed.
needs: [one-variable, equations, square, box]
handles: [bounds]
options:
  points: {type: integer, default: 201, min: 3, max: 1000000, about: The points of the grid.}
  pipeline: {type: pipeline, default: brent-root, about: Narrows each change of sign.}
  touching: {type: pipeline, default: brent, about: Minimises the squared residual in each dip.}
example: |
  problem:
    variables: {x: [-3, 5]}
    equations: [4*x^2 + 5*x + 1 == 0]
  pipeline: root-scan
