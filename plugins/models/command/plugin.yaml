name: command
kind: model
family: general
interface: 1
summary: An outside program, run once for each point, in a fresh folder and with no shell.
description: |
  `{{name}}` in an argument, a template or the environment stands for a variable, a constant or a
  `let`, and `{{name:10.4f}}` gives it a format. The outputs are usable in every formula.
options:
  run: {type: texts, required: true, about: "The program and its arguments. A path is relative to the run file."}
  outputs: {type: structure, required: true, about: "For each name, where its number is: `after`, `regex` or `json`, with `file`, `occurrence` and `size`. In a table: `column`, with `reduce` for one number or `versus` for a curve."}
  templates: {type: structure, about: "For each file to write into the call's folder, the template to fill in."}
  copy: {type: texts, about: "Files and folders to copy into the call's folder."}
  link: {type: texts, about: "Files and folders to link into the call's folder. The program must not change them."}
  input: {type: text, about: "The file in the call's folder that is the program's standard input. With none it is empty."}
  environment: {type: structure, about: "Environment variables to add, by name."}
  exit_codes: {type: numbers, default: [0], min: 0, max: 255, about: The exit codes that mean success.}
  timeout: {type: number, operational: true, above: 0, about: "Seconds after which a call is killed, and its point has failed. With none it may take any time."}
  grace: {type: number, operational: true, default: 0.5, min: 0, max: 3600, about: "Seconds between SIGTERM and SIGKILL when a call is ended, for a solver to return its licence."}
  retries: {type: integer, operational: true, default: 0, min: 0, max: 100, about: How often to try a failed call again.}
  keep: {type: choice, operational: true, choices: [failed, all, none], default: failed, about: Which calls keep their folders.}
example: |
  problem:
    variables:
      x: [0, 5]
    model:
      command:
        run: [awk, -v, "x={{x}}", 'BEGIN { printf "LOSS = %.12g\n", (x - 2)^2 + 1 }']
        outputs:
          loss: {after: "LOSS ="}
    minimize: loss
  pipeline: brent
