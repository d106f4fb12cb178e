name: product
kind: transform
family: criteria
interface: 1
summary: Minimises the product of the criteria to lower, over that of those to raise.
description: >
  Each criterion is raised to the power of its weight, and must not be negative. The result's
  objective is the product.
source: "P. W. Bridgman, Dimensional Analysis (1922)."
needs: [criteria]
handles: [bounds, constraints, integers]
restates: true
options:
  pipeline: {type: pipeline, default: auto, removes: [criteria], about: Minimises the fold.}
example: |
  problem:
    variables: {r: [1, 20], h: [1, 40]}
    criteria:
      metal: {minimize: 2*pi*r*(r + h), weight: 3}
      volume: {maximize: pi*r^2*h, weight: 2}
      height_error: {minimize: 1 + (h - 10)^2}
  pipeline: product
