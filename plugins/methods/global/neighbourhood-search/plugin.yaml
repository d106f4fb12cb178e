name: neighbourhood-search
kind: method
family: global
interface: 1
summary: Steps through integers and catalogue values, and optimises the real variables at each.
description: >
  A local method for mixed problems. It moves one discrete variable at a time by strides that grow
  and shrink, then two at a time, and ends where no such move is better. The model never sees a
  value between two allowed ones. Under `repeat` it becomes a global search.
handles: [bounds, constraints, integers]
options:
  pipeline:
    type: pipeline
    default: sqp
    removes: [integers]
    may_add: [one-variable]
    about: Optimises the real variables while the discrete ones are fixed.
  effort:
    type: integer
    min: 1
    max: 1000000000
    about: The most that one run of the child may cost, in units of n + 1. By default there is no limit.
  reach:
    type: integer
    default: 2
    min: 0
    max: 1000
    about: >
      When two variables move at once, one moves by one place and the other by at most this many,
      or by as many as mend a constraint. With 0 they move only singly.
example: |
  problem:
    variables:
      ribs: {type: integer, lower: 1, upper: 20}
      sheet: {values: [0.8, 1, 1.5, 2, 3, 4]}
      height: [10, 80]
    minimize: sheet*(600 + ribs*height)
    subject_to:
      stiffness: ribs*sheet*height^3 >= 900000
      buckling: height <= 30*sheet
  pipeline: neighbourhood-search
