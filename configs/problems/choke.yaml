# The four parts of a choke's equivalent circuit, calibrated with ngspice to a curve of its impedance.
# The simulator sweeps its own 601 frequencies, and the curve is interpolated at the table's 37.
#
# The table was computed for 3.3 Ω, 470 µH, 12 kΩ and 18 pF, with noise of 0.05 dB.
problem:
  name: choke
  variables:
    Rwire: {lower: 0.1, upper: 100, scale: log}
    L: {lower: 1.0e-6, upper: 1.0e-2, scale: log}
    Rcore: {lower: 100, upper: 1.0e+6, scale: log}
    C: {lower: 1.0e-12, upper: 1.0e-9, scale: log}
  model:
    command:
      run: [ngspice, -b, -n, deck.cir]
      templates: {deck.cir: choke.cir}
      outputs:
        impedance: {file: ac.txt, column: 2, versus: 1}     # dB over 1 Ω, against Hz
      timeout: 60
  fit:
    data: choke.csv
    formula: level == impedance(frequency)
