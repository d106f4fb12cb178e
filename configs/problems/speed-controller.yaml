# The gains of a PI controller for a motor's speed, after a step of the set point from 0 to
# 100 rad/s. The supply limits the voltage, and a load is put on after one second. The goal is the
# integral of the squared error, which is a state like the others.
problem:
  name: speed-controller
  variables:
    kp: {lower: 0.01, upper: 0.5, start: 0.1}  # V s/rad
    ki: {lower: 0.01, upper: 5, start: 0.5}  # V/rad
  constants:
    R: 1.2  # ohm
    L: 0.02  # H
    K: 0.12  # N m/A
    J: 0.002  # kg m²
    supply: 24  # V
  let:
    error: 100 - speed
    voltage: max(-supply, min(supply, kp*error + ki*integral))
    load: if(t < 1, 0, 0.5)  # N m
  ode:
    states:
      current: {initial: 0, rate: (voltage - R*current - K*speed)/L}
      speed: {initial: 0, rate: (K*current - load)/J}
      integral: {initial: 0, rate: error}
      cost: {initial: 0, rate: error^2}
  minimize: cost(2)
  subject_to:
    overshoot[i = 1..50]: speed(i/50) <= 105
    inrush[i = 1..20]: current(i/200) <= 14
