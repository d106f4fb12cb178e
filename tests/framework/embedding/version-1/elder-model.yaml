name: elder-model
kind: model
interface: 1
summary: A model built for version 1 of the interface.
