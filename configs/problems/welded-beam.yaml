# The cheapest steel bar, welded to a wall, that carries 6000 lb at 14 inches. Lengths are in
# inches and stresses in psi. The best known design costs 1.724852.
problem:
  name: welded beam
  variables:
    weld_size: [0.125, 2]
    weld_length: [0.1, 10]
    bar_height: [0.1, 10]
    bar_width: [0.1, 2]
  constants: {load: 6000, overhang: 14, young: 30.0e+6, rigidity: 12.0e+6}
  let:
    # The two welds carry the load directly, and its moment about their centroid.
    throat_area: sqrt(2)*weld_size*weld_length
    half_spacing: (weld_size + bar_height)/2
    radius: sqrt((weld_length/2)^2 + half_spacing^2)
    polar_moment: 2*throat_area*(weld_length^2/12 + half_spacing^2)
    primary: load/throat_area
    secondary: load*(overhang + weld_length/2)*radius/polar_moment
    slenderness: 1 - bar_height/(2*overhang)*sqrt(young/(4*rigidity))
    bar_cost: 0.04811*bar_height*bar_width*(overhang + weld_length)
  minimize: 1.10471*weld_size^2*weld_length + bar_cost
  subject_to:
    weld_shear: sqrt(primary^2 + secondary^2 + primary*secondary*weld_length/radius) <= 13600
    bending: 6*load*overhang/(bar_width*bar_height^2) <= 30000
    deflection: 4*load*overhang^3/(young*bar_width*bar_height^3) <= 0.25
    buckling: 4.013*young*bar_height*bar_width^3/(6*overhang^2)*slenderness >= load
    weld_fits: weld_size <= bar_width
    material: 0.10471*weld_size^2 + bar_cost <= 5

pipeline:
  - random-search: {samples: 200, keep: 3}
  - exterior-penalty:
      growth: 10
      pipeline:
        - bfgs
