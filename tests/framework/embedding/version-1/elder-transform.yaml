name: elder-transform
kind: transform
interface: 1
summary: A transform built for version 1 of the interface.
handles: [bounds, constraints]
options:
  pipeline: {type: pipeline, required: true, about: The child.}
