name: nl
kind: model
family: general
interface: 1
summary: A model in AMPL's `.nl` format, as Pyomo, JuMP and AMPL write it.
description: >
  It reads the text and the binary form, with integers and defined variables, and takes names from
  the `.col` and `.row` files beside it. The formula engine compiles it, so its derivatives are
  exact and sparse. It refuses complementarity, special ordered sets, logical constraints and
  imported functions. `ravine run model.nl` uses it without a run file.
source: "D. M. Gay, Writing .nl Files, Sandia National Laboratories (2005)."
options:
  file: {type: text, required: true, about: "The `.nl` file, relative to the run file."}
  objective: {type: integer, min: 0, about: "Which objective to optimise, from 1; 0 asks for any feasible point. If absent, the first."}
example: |
  problem:
    model:
      nl: {file: can.nl}
