# A heavy quark with a scalar and a pseudoscalar coupling, and optional vertices whose loops must be refused.
from object_library import Particle
from parameters import ZERO

g = Particle(21, 'g', 'g', 3, 8, ZERO, ZERO, 'g', 'g', 0)
e = Particle(11, 'e-', 'e+', 2, 1, ZERO, ZERO, 'e-', 'e+', -1)
Q = Particle(7, 'q', 'q~', 2, 3, 'MQ', ZERO, 'Q', 'Q~', 0)
S = Particle(35, 'phi', 'phi', 1, 1, 'MS', 'WS', 'S', 'S', 0)
X = Particle(61, 'x', 'x~', 1, 3, 'MQ', ZERO, 'X', 'X~', 0)
ebar = e.anti()
Qbar = Q.anti()
Xbar = X.anti()
