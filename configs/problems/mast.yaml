# The lightest steel mast, 3 m tall, that bears a side load and does not sway too slowly. CalculiX
# finds its stresses and its lowest natural frequency.
problem:
  name: mast
  variables:
    side: {size: 3, lower: 20, upper: 120}      # mm, of each square bar, from the foot up
  constants: {load: 2000, head: 0.02, allowed: 80}      # N, t, MPa
  let:
    head_density: head/(100*side[3]^2)          # The head is 100 mm of a very dense bar.
    mass: 7.85e-3*sum(i = 1..3, side[i]^2)      # kg
  model:
    command:
      run: [ccx, mast]
      templates: {mast.inp: mast.inp}
      outputs:
        # The deck prints a table of stresses for each bar. Its fifth column is along the mast.
        foot: {file: mast.dat, after: stresses, occurrence: 1, column: 5, reduce: max-abs}
        middle: {file: mast.dat, after: stresses, occurrence: 2, column: 5, reduce: max-abs}
        top: {file: mast.dat, after: stresses, occurrence: 3, column: 5, reduce: max-abs}
        frequency: {file: mast.dat, after: "E I G E N V A L U E   O U T", column: 4, reduce: min}
      timeout: 60
  minimize: mass
  subject_to:
    - foot <= allowed
    - middle <= allowed
    - top <= allowed
    - frequency >= 6                            # Hz
