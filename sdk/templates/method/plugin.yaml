name: my-method
kind: method
interface: 1
summary: A compass search.
handles: [bounds]
options:
  tolerance:
    type: number
    default: 1.0e-9
    above: 0
    about: Stop when the step is this share of each variable's typical size.
example: |
  problem:
    variables: {x: [-5, 5], y: [-5, 5]}
    minimize: (x - 1)^2 + 3*(y + 2)^2 + x*y
  pipeline: my-method
