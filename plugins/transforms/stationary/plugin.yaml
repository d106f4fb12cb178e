name: stationary
kind: transform
family: transforms
interface: 1
summary: Finds a point where the gradient is zero, with any root finder, and says what kind it is.
description: >
  The result is the stationary point, even where lower points were seen; of several, the best. Its
  objective is the problem's own. Publishes the `steepest_slope` there, and its `kind`: minimum,
  maximum, saddle or degenerate point. If it finds none, the result is `infeasible`, and shows the
  slopes as broken constraints.
needs: [gradients]
handles: [bounds]
restates: true
options:
  pipeline:
    type: pipeline
    default: newton-system
    adds: [equations, residuals, square]
    removes: [criteria]
    about: The root finder. It gets one equation for each variable.
example: |
  problem:
    variables: {x: {start: 0.8}, y: {start: 0.3}}
    minimize: x^3 - 3*x - y^2
  pipeline: stationary
