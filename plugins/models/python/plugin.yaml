name: python
kind: model
family: general
interface: 1
summary: A Python function, called in your own interpreter, with one long-lived process for each worker.
description: |
  The function gets the variables as keyword arguments, and returns a dict of its outputs, which
  are usable in every formula. An exception or a crash fails one point. Ravine's Python package
  need not be installed.
options:
  file: {type: text, about: "The file that defines the function, relative to the run file."}
  module: {type: text, about: "In place of `file`: a module that the interpreter can import."}
  function: {type: text, required: true, about: The function's name.}
  outputs: {type: structure, about: "The names of what it returns, with `name: size` for a vector. If absent, it returns one number, to minimise."}
  interpreter: {type: text, about: "The Python to run. If absent, that of `RAVINE_PYTHON`, or else `python3` on the `PATH`."}
  timeout: {type: number, above: 0, about: "Seconds after which a call is killed, and its point has failed. With none it may take any time."}
example: |
  problem:
    variables: {r: [0, 1], g: [0, 1], b: [0, 1]}
    model:
      python: {module: colorsys, function: rgb_to_yiq, outputs: [luma, orange, purple]}
    equations: [luma == 0.5, orange == 0.1, purple == 0]
