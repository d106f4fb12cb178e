name: downhill
kind: method
interface: 1
summary: Steepest descent, with any line search.
handles: [bounds]
options:
  line_search:
    type: pipeline
    line: true
    default: wolfe
    about: The method that finds the length of each step.
