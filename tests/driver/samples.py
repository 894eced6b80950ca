"""Small problems that several test files share."""

# Its lines are counted on by the tests of error messages.
TUBE = """\
[constants]
jump = 1e-3
b0 = sqrt(2)
[mesh]
cells = 8
lower = -0.5
upper = 0.5
[physics]
gamma = 1.4
[time]
end = 0.01
[initial]
rho = x < 0 ? 1 + jump : 0.5
p = 1.5
by = b0
[boundary]
all = outflow
"""

# Gas at rest, in a periodic unit square.
STILL = """\
[mesh]
cells = 4 4
lower = 0 0
upper = 1 1
[time]
end = 0.1
[initial]
rho = 1
p = 1
"""

SMALL_ORSZAG_TANG = ("orszag_tang", "mesh.cells=16 12")
