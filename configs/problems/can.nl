g3 1 1 0	# The can of least area that holds 330 ml: v0 is its radius and v1 its height.
 2 1 1 0 0	# variables, constraints, objectives, ranges, equalities
 1 1	# nonlinear constraints, objectives
 0 0	# network constraints
 2 2 2	# nonlinear variables in constraints, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 0 0 0 0 0	# discrete variables
 2 2	# entries of the Jacobian, the gradient
 0 0	# longest names
 0 0 0 0 0	# defined variables
C0	# pi r^2 h
o2
n3.141592653589793
o2
o5
v0
n2
v1
O0 0	# 2 pi r (r + h)
o2
n6.283185307179586
o2
v0
o0
v0
v1
r
2 330
b
0 1 20
0 1 40
k1
1
J0 2
0 0
1 0
G0 2
0 0
1 0
