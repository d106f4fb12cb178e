name: cbc
kind: method
family: adapters
interface: 1
summary: The solvers Clp and Cbc, for linear programs with or without integers.
description: >
  The simplex method, inside branch and cut where there are integers or catalogues. The objective
  and every constraint must be linear. It proves its answer optimal, or that there is none. The
  plugin is built only where Cbc is installed. Each iteration reports the `bound` and the `nodes`
  so far. Finding: `nodes`.
source: The COIN-OR projects Clp and Cbc, by J. Forrest and others.
handles: [bounds, constraints, integers]
thread_safe: false
rehearse: true
options:
  nodes:
    type: integer
    default: 1000000
    min: 0
    max: 2000000000
    about: Stop after this many nodes of the tree.
example: |
  problem:
    variables:
      chairs: {type: integer, lower: 0}
      tables: {type: integer, lower: 0}
    maximize: 45*chairs + 80*tables
    subject_to:
      timber: 5*chairs + 20*tables <= 410
      labour: 10*chairs + 15*tables <= 455
  pipeline: cbc
