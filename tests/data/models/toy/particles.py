from __future__ import division
from object_library import *
import parameters as Param
from . import propagators as Prop

Q = Particle(6, 'Q', 'Q~', 2, 3, 'MQ', Param.ZERO, 'Q', 'Q~', 2/3, propagator=Prop.usual)
Qbar = Q.anti()
G = Particle(21, 'G', 'G', 3, 8, Param.ZERO, Param.ZERO, 'G', 'G', 0)
S = Particle(25, 'S', 'S', 1, 1, 'MS', 'WS', 'S', 'S', 0, propagator={0: Prop.squared, 1: Prop.usual})
X = Particle(-9000, 'X', 'X~', 1, 6, Param.MX, Param.ZERO, 'X', 'X~', 4/3)
ghost = Particle(82, 'gh', 'gh~', -1, 8, Param.ZERO, Param.ZERO, 'c', 'c~', 0, GhostNumber=1)
