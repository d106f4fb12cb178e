name: my-transform
kind: transform
interface: 1
summary: Divides the objective by its size at the start.
handles: [bounds, constraints, integers]
options:
  pipeline:
    type: pipeline
    default: sqp
    removes: [residuals, equations, square, criteria]
    about: Solves the divided problem.
example: |
  problem:
    variables: {x: [-5, 5], y: [-5, 5]}
    minimize: 1e9*((x - 1)^2 + 3*(y + 2)^2 + x*y)
  pipeline:
    my-transform: {pipeline: bfgs}
