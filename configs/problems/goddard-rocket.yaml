# Goddard's problem: how should a sounding rocket burn its fuel to climb highest?
#
# Thrust fights gravity, which weakens as 1/h², and drag, which grows as v² and thins with the air.
# Burning slowly wastes fuel on holding the rocket up; burning fast wastes it on drag. The best
# flight has three arcs: full thrust, then a throttled climb on which the two losses balance, and a
# coast. Nothing below says so: the solver finds the arcs.
#
# The units are the Earth's radius, the mass at launch and the gravity at the ground. The flight is
# cut into n equal steps, and the trapezoidal rule ties each state to the one before. With these
# constants, those of the COPS collection, the rocket reaches 1.01283, or 82 km above the ground.
problem:
  name: goddard-rocket
  variables:
    height: {size: 401, lower: 1, start: 1}              # from the Earth's centre
    speed: {size: 401, lower: 0, start: 0.05}
    mass: {size: 401, lower: 0.6, upper: 1}              # 40% of it is fuel
    thrust: {size: 401, lower: 0, upper: 3.5}
    duration: {lower: 0.01, upper: 1, start: 0.3}
  constants:
    n: 400
    exhaust: 0.5                                         # the exhaust's speed
    drag_factor: 310
    thinning: 500                                        # the radius over the air's scale height
  let:
    dt: duration/n
    drag[i = 1..n + 1]: drag_factor*speed[i]^2*exp(-thinning*(height[i] - 1))
    acceleration[i = 1..n + 1]: (thrust[i] - drag[i])/mass[i] - 1/height[i]^2
  maximize: height[n + 1]
  subject_to:
    on_the_ground: height[1] == 1
    at_rest: speed[1] == 0
    fuelled: mass[1] == 1
    climb[i = 1..n]: height[i + 1] - height[i] == dt*(speed[i] + speed[i + 1])/2
    newton[i = 1..n]: speed[i + 1] - speed[i] == dt*(acceleration[i] + acceleration[i + 1])/2
    burn[i = 1..n]: mass[i] - mass[i + 1] == dt*(thrust[i] + thrust[i + 1])/2/exhaust
