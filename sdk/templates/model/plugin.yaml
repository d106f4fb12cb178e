name: my-model
kind: model
interface: 1
summary: The can of least metal that holds a given volume.
options:
  volume:
    type: number
    default: 330
    above: 0
    about: What the can must hold, in cm³.
example: |
  problem:
    model: {my-model: {volume: 330}}
  pipeline: sqp
