name: portfolio
kind: method
family: composition
interface: 1
summary: Races several pipelines, and gives more of the budget to the one that makes progress.
description: >
  For when it is not known which method suits a problem. The children all begin where this stage
  does, and take turns until each has ended or none makes progress. Finding: `children`, with the `cost` of each and the
  number of its turns that made `gains`.
handles: [bounds, constraints, integers]
rehearse: true
options:
  pipelines: {type: pipelines, default: [nelder-mead, cma-es], about: The children that race.}
  weights:
    type: numbers
    above: 0
    about: The children's shares of the budget before any has made progress. By default equal.
  instalment:
    type: integer
    min: 1
    about: >
      The cost of a turn, or a hundredth of the cost so far if that is more. By default 20(n + 1).
  patience:
    type: integer
    default: 200
    min: 1
    about: Stop after this many turns in a row that gain less than a millionth of the objective.
  chase_target:
    type: boolean
    default: true
    about: >
      If the run has a target, take no notice of `patience`, and begin a child that has ended again,
      from the best point.
example: |
  problem:
    variables:
      x: {size: 3, lower: -4, upper: 6}
    minimize: sum(i = 1..3, x[i]^2 + 2*sin(3*x[i])^2)
  pipeline:
    portfolio:
      pipelines: [nelder-mead, cma-es, differential-evolution]
