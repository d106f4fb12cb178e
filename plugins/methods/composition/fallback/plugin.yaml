name: fallback
kind: method
family: composition
interface: 1
summary: Runs the next pipeline only if the one before did not converge.
description: >
  For a fast method that may stall, with a slow and sturdy one in reserve. Each starts from the
  best point so far. End a pipeline with `verify` to go by the final check instead of the method's
  own test. Finding: `tried`, the number of pipelines that ran.
handles: [bounds, constraints, integers]
rehearse: true
options:
  pipelines:
    type: pipelines
    default: [[l-bfgs-b, verify], nelder-mead]
    about: The pipelines, in the order in which they are tried.
example: |
  problem:
    variables: {x: {start: -1.2}, y: {start: 1}}
    minimize: 10*abs(y - x^2) + (1 - x)^2
  pipeline:
    fallback:
      pipelines:
        - [l-bfgs-b, verify]
        - cma-es: {restarts: 0}
