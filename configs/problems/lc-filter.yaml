# A low-pass ladder between a source and a load of 50 ohms:
#
#   source --+--L2--+--L4--+-- load        Capacitors are in nF, inductors in uH,
#            C1     C3     C5              and frequencies in MHz.
#   ---------+------+------+-------
#
# As the frequency rises, the capacitors shunt more of the signal and the inductors block more.
# The five parts' transmission matrices multiply to [A, jB; jC, D], and the load gets the share
# 4 / ((A + D)^2 + (B + C)^2) of the power that it would get with no filter.
#
# The loss may be 0.5 dB at any frequency up to 10 MHz. How much can it be made at every frequency
# from 20 MHz up? The answer is Chebyshev's filter, whose ripples all touch the limit: 42.04 dB.
problem:
  name: LC filter
  variables:
    C1: {lower: 0.05, upper: 2, start: 0.2}
    L2: {lower: 0.1, upper: 5, start: 1.2}
    C3: {lower: 0.05, upper: 2, start: 0.6}
    L4: {lower: 0.1, upper: 5, start: 1.2}
    C5: {lower: 0.05, upper: 2, start: 0.2}
    rejection: [0, 100]
  constants: {ohms: 50, passed: 10, stopped: 20}
  let:
    w[i = 1..2]: 2*pi*if(i == 1, passed, stopped)
    # Susceptances and reactances, in units of the terminations.
    b1[i = 1..2]: w[i]*C1*ohms/1000
    x2[i = 1..2]: w[i]*L2/ohms
    b3[i = 1..2]: w[i]*C3*ohms/1000
    x4[i = 1..2]: w[i]*L4/ohms
    b5[i = 1..2]: w[i]*C5*ohms/1000
    B[i = 1..2]: x2[i] + x4[i] - x2[i]*b3[i]*x4[i]
    A[i = 1..2]: 1 - x2[i]*b3[i] - B[i]*b5[i]
    D[i = 1..2]: 1 - x4[i]*b3[i] - B[i]*b1[i]
    C[i = 1..2]: b3[i] + A[i]*b1[i] + (1 - x4[i]*b3[i])*b5[i]
    loss[i = 1..2]: 10*log10(((A[i] + D[i])^2 + (B[i] + C[i])^2)/4)
  maximize: rejection
  subject_to:
    pass_band: loss[1] <= 0.5
    stop_band: loss[2] >= rejection

pipeline:
  worst-case:
    parameters: {passed: [0, 10], stopped: [20, 200]}
