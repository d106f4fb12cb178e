format: 1
ravine: 0.1.0
base: [..]
problem: "6628b8012c42ff9a"
model: "4f00114c6815cd94"
files:
  simulate: ae30f53beba573b7
plugins:
  command: 0.1.0
  formula: 0.1.0
  grid-scan: 0.1.0
