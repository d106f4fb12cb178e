# The ladder of lc-filter.yaml, built from parts that may be off by 5%.
#
# That design's ripples all touch the pass band's limit, so almost any error in a part lifts one of
# them over it. If 38 dB is enough in the stop band, the rest can be traded for a smaller ripple
# and a later cut-off. The search starts from that design, and finds the nominal values with which
# most filters pass. Each is tested as on a bench: at ten frequencies of the pass band, and at the
# edge of the stop band, beyond which the loss only rises.
problem:
  name: LC filter yield
  variables:
    C1: {lower: 0.05, upper: 2, start: 0.543}
    L2: {lower: 0.1, upper: 5, start: 0.978}
    C3: {lower: 0.05, upper: 2, start: 0.809}
    L4: {lower: 0.1, upper: 5, start: 0.978}
    C5: {lower: 0.05, upper: 2, start: 0.543}
  constants:
    ohms: 50
    f: [2, 3, 4, 5, 6, 7, 8, 8.5, 9, 10, 20]
  let:
    b1[i = 1..11]: 2*pi*f[i]*C1*ohms/1000
    x2[i = 1..11]: 2*pi*f[i]*L2/ohms
    b3[i = 1..11]: 2*pi*f[i]*C3*ohms/1000
    x4[i = 1..11]: 2*pi*f[i]*L4/ohms
    b5[i = 1..11]: 2*pi*f[i]*C5*ohms/1000
    series[i = 1..11]: x2[i] + x4[i] - x2[i]*b3[i]*x4[i]
    in_phase[i = 1..11]: 2 - (x2[i] + x4[i])*b3[i] - series[i]*(b1[i] + b5[i])
    quadrature[i = 1..11]: >
      series[i]*(1 - b1[i]*b5[i]) + b3[i] + b1[i]*(1 - x2[i]*b3[i]) + b5[i]*(1 - x4[i]*b3[i])
    loss[i = 1..11]: 10*log10((in_phase[i]^2 + quadrature[i]^2)/4)
  maximize: loss[11]  # `yield` puts the share of filters that pass in its place.
  subject_to:
    pass_band[i = 1..10]: loss[i] <= 0.5
    stop_band: loss[11] >= 38

pipeline:
  yield:
    samples: 400
    check_samples: 5000
    scatter:
      C1: {uniform: 5%}
      L2: {uniform: 5%}
      C3: {uniform: 5%}
      L4: {uniform: 5%}
      C5: {uniform: 5%}
