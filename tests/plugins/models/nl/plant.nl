g3 1 1 0	# Maximise 20 - d^2 - (y - 5)^2 + n, where d = x - 4, with 1 <= x + y <= 5 and 2n <= 7.
 3 2 1 1 0	# plant.bin.nl is the same model, as the AMPL solver library writes it in binary.
 0 1
 0 0
 0 2 0
 0 0 0 1
 0 1 0 0 0
 3 3
 0 0
 0 0 0 0 1
S0 1 priority
2 5
C0
n0
C1
n0
V3 1 3
0 1
n-4
O0 1
o54
3
n20
o16
o5
v3
n2
o16
o5
o0
v1
n-5
n2
d1
0 1.5
x1
0 0.5
r
0 1 5
1 7
b
3
2 0
0 0 10
k2
1
2
J0 2
0 1
1 1
J1 1
2 2
G0 3
0 0
1 0
2 1
