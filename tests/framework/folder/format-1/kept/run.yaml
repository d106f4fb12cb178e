problem:
  variables: {x: {lower: 0, upper: 4, start: 0}}
  model:
    command:
      run: [./simulate, "{{x}}"]
      outputs: {f: {after: F}}
      keep: none
  minimize: f
pipeline: {grid-scan: {points: 5}}
verify: false
seed: 1
