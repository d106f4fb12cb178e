# The cheapest hollow shaft and bolted flange that carry 4 kN m. The tube's diameter and wall and
# the bolt size come from catalogues, the bolts are counted, and the bolt circle is free. Lengths
# are in millimetres and stresses in MPa.
problem:
  name: drive shaft
  variables:
    diameter: {values: [48.3, 60.3, 70, 76.1, 88.9, 101.6, 114.3]}
    wall: {values: [2, 2.6, 3.2, 4, 5, 6.3, 8]}
    bolts: {type: integer, lower: 4, upper: 16}
    bolt_size: {values: [6, 8, 10, 12, 16]}
    bolt_circle: [70, 220]
  constants: {torque: 4.0e+6, length: 1500, rigidity: 80000, density: 7.85e-6, steel_price: 3}
  let:
    bore: diameter - 2*wall
    polar_moment: pi*(diameter^4 - bore^4)/32
    tube_volume: pi*(diameter^2 - bore^2)/4*length
    flange_volume: pi*((bolt_circle + 3*bolt_size)^2 - bore^2)/4*1.5*bolt_size
  minimize: steel_price*density*(tube_volume + 2*flange_volume) + 2*bolts*(0.4 + 0.004*bolt_size^2)
  subject_to:
    tube_shear: torque*diameter/(2*polar_moment) <= 120
    twist: torque*length/(rigidity*polar_moment) <= 0.05
    wall_buckling: diameter/wall <= 36
    bolt_shear: 2*torque/(bolts*bolt_circle)/(pi*bolt_size^2/4) <= 140
    spanner_room: bolt_circle >= diameter + 3*bolt_size
    bolt_spacing: pi*bolt_circle/bolts >= 3*bolt_size
