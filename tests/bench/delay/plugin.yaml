name: delay
kind: model
interface: 1
summary: Rosenbrock's function in ten variables, as a black box that takes its time.
options:
  seconds: {type: number, default: 0, min: 0, about: How long each call takes.}
  busy: {type: boolean, default: false, about: Whether it computes all that time instead of sleeping.}
