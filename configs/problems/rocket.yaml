# The lightest three-stage rocket that gives its payload a certain change of speed.
#
# By Tsiolkovsky's equation a stage adds c ln(n): c is its exhaust speed, and n is the rocket's mass
# at the stage's ignition over that at its burn-out. A share e of each stage is structure, which is
# dropped when it is empty. Lagrange's method gives the best ratios as n = (1 - 1/(λ c)) / e, with
# the one λ at which the speeds add up.
problem:
  name: rocket
  variables:
    stage: {size: 3, lower: 0.01, upper: 500, start: [60, 15, 4]}   # fuelled mass, t
  constants:
    payload: 1                      # t
    delta_v: 9.4                    # km/s: low orbit, with the losses to gravity and drag
    exhaust: [2.9, 3.3, 4.4]        # km/s
    structure: [0.07, 0.09, 0.13]
  let:
    ignition[i = 1..3]: payload + sum(j = i..3, stage[j])
    burn_out[i = 1..3]: ignition[i] - (1 - structure[i])*stage[i]
  minimize: ignition[1]
  subject_to:
    orbit: sum(i = 1..3, exhaust[i]*log(ignition[i]/burn_out[i])) >= delta_v

pipeline: sqp
