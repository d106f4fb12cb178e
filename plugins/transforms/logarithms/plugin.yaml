name: logarithms
kind: transform
family: changes of variable
interface: 1
summary: "Searches positive variables by their logarithms. `scale: log` applies it."
description: >
  For a variable that may lie anywhere in several powers of ten. The child sees log(C/s) in place of
  C, where s is the start. Integers, catalogues and variables whose lower bound is not above 0 stay
  as they are.
handles: [bounds, constraints, integers]
options:
  variables: {type: texts, about: "The variables or vectors to change. If absent, all that can be."}
  pipeline: {type: pipeline, default: auto, about: Searches the logarithms.}
example: |
  problem:
    variables: {farads: [1.0e-12, 1.0e-3], ohms: [1, 1.0e+7]}
    minimize: log(farads/2.0e-9)^2 + log(ohms*farads/1.0e-4)^2
  pipeline:
    logarithms: {pipeline: nelder-mead}
