# The natural frequency and the damping of a beam, from its tip's deflection (mm) after a tap.
# The table is synthetic: amplitude 2.4, decay 3.1, frequency 7.3, phase 0.4 and offset 0.15, with
# noise of 0.03. The result gives a standard error for each.
problem:
  name: ring-down
  variables:
    amplitude: {lower: 0, start: 1}
    decay: {lower: 0, start: 1}  # 1/s
    frequency: {lower: 1, upper: 30, start: 15}  # Hz
    phase: {lower: -3.1416, upper: 3.1416, start: 0}
    offset: {start: 0}
  fit:
    data: ring-down.csv
    formula: deflection == amplitude*exp(-decay*t)*cos(2*pi*frequency*t + phase) + offset
