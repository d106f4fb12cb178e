name: move-limits
kind: transform
interface: 1
summary: Runs its child in a small box that follows the best point.
handles: [bounds, constraints]
options:
  reach:
    type: number
    default: 0.1
    above: 0
    about: The first box's half width, as a share of each variable's typical size.
  pipeline:
    type: pipeline
    default: sqp
    adds: [bounds, box]
    about: Searches each box.
example: |
  problem:
    variables: {x: {start: 3}, y: {start: 2}}
    minimize: (x - 1)^2 + (y + 2)^2
    subject_to: [x + y >= 0]
  pipeline:
    move-limits: {reach: 0.2}
