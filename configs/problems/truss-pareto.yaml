# Two steel tubes, pinned to the ground 2 m apart, meet at an apex that carries 100 kN. A light
# truss sags and a stiff one is heavy: `pareto` lists the designs between the two. Each tube is in
# compression, so it must neither yield nor buckle as an Euler column. Units are N and mm.
problem:
  name: two-bar truss
  variables:
    height: [300, 3000]
    diameter: [20, 120]
    wall: [2, 8]
  constants: {load: 100000, half_span: 1000, young: 210000, density: 7.85e-6}
  let:
    length: sqrt(half_span^2 + height^2)
    area: pi*diameter*wall
    stress: load*length/(2*height*area)
  criteria:
    mass: {minimize: 2*density*area*length}
    sag: {minimize: stress*length^2/(young*height)}
  subject_to:
    strength: stress <= 235
    buckling: stress <= pi^2*young*(diameter^2 + wall^2)/(8*length^2)

pipeline:
  pareto: {points: 11}
