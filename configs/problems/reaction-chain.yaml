# The rate constants of the reactions A -> B and 2 B -> C, from concentrations (mol/L) over minutes.
# The table is synthetic: k 0.35, q 0.8 and a0 1.5, with noise of 0.01.
problem:
  name: reaction-chain
  variables:
    k: {lower: 0, start: 1}  # 1/min
    q: {lower: 0, start: 0.1}  # L/(mol min)
    a0: {lower: 0, start: 1}
  ode:
    states:
      A: {initial: a0, rate: -k*A}
      B: {initial: 0, rate: k*A - 2*q*B^2}
      C: {initial: 0, rate: q*B^2}
  fit:
    data: reaction-chain.csv
    formula: [a == A(time), b == B(time)]
