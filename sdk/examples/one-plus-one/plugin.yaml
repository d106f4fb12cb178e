name: one-plus-one
kind: method
interface: 1
summary: The (1+1) evolution strategy, with the one-fifth rule.
source: I. Rechenberg, Evolutionsstrategie (1973).
handles: [bounds]
options:
  tolerance:
    type: number
    default: 1.0e-10
    above: 0
    about: Stop when sigma is this share of each variable's typical size.
example: |
  problem:
    variables:
      x: {size: 4, lower: -5, upper: 5}
    minimize: sum(i = 1..4, (x[i] - i)^2)
  pipeline: one-plus-one
