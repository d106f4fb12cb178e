# Schwefel's function has its lowest minimum, -837.966, in a corner far from the next best.
# GRASP finds it by scanning along the axes. Run it with --verbose to follow both phases.
problem:
  name: schwefel
  variables:
    x: {size: 2, lower: -500, upper: 500}
  minimize: -sum(i = 1..2, x[i]*sin(sqrt(abs(x[i]))))

pipeline:
  - grasp: {starts: 10, iterations: 500}
