# An L network that matches a 1000 Ω load to a 50 Ω source at 10 MHz, sized by running ngspice.
#
# The match is perfect where the source sees 50 + 0j Ω. With Q = √(1000/50 − 1), that is at
# L = 50 Q/ω = 3.4687 µH and C = Q/(1000 ω) = 69.374 pF.
problem:
  name: matching network
  variables:
    L: {lower: 0.5, upper: 10, start: 2}      # µH, in series
    C: {lower: 10, upper: 200, start: 50}     # pF, across the load
  constants: {load: 1000, source: 50, frequency: 10e6}
  model:
    command:
      run: [ngspice, -b, -n, deck.cir]
      templates: {deck.cir: matching-network.cir}
      outputs:
        resistance: {after: "resistance ="}
        reactance: {after: "reactance ="}
      timeout: 60
  equations:
    - resistance/source == 1
    - reactance/source == 0

workers: 2
