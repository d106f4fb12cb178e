# Aluminium fins on a base of 100 by 100 mm, with a fan that blows along them. A sink that cools
# well is heavy, or needs a strong fan: `pareto` finds the designs among which a person can choose,
# and `--report` shows them. The correlations are rough ones for laminar flow. Units are SI.
problem:
  name: heat sink
  variables:
    fins: {type: integer, lower: 5, upper: 40}
    thickness: [0.0005, 0.003]
    height: [0.01, 0.08]
    speed: [0.5, 8]
  constants: {side: 0.1, conductivity: 200, density: 2700, viscosity: 1.8e-5}
  let:
    gap: (side - fins*thickness)/(fins - 1)
    width: max(gap, 1.0e-4)
    transfer: 3.9*sqrt(speed/side)*tanh(width/0.002)
    m: sqrt(2*transfer/(conductivity*thickness))
    heating: 1/(2*fins*side*transfer*tanh(m*height)/m)
    drop: 0.6*speed^2 + 12*viscosity*side*speed/width^2
  criteria:
    resistance: {minimize: heating}
    mass: {minimize: density*side*(0.004*side + fins*thickness*height)}
    fan: {minimize: drop*speed*(fins - 1)*width*height}
  subject_to:
    milling: gap >= 0.0015
    cooling: heating <= 0.8
    weight: fins*thickness*height <= 0.002

pipeline: pareto
