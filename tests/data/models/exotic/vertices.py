from object_library import Vertex
from couplings import *
from lorentz import *
import particles as P

Vertex('S', [P.u, P.u, P.Sbar], ['K6(3,1,2)'], [left], {(0, 0): half})
Vertex('Sbar', [P.ubar, P.ubar, P.S], ['K6Bar(3,1,2)'], [right], {(0, 0): half})
Vertex('X', [P.u, P.d, P.Xbar], ['Epsilon(1,2,3)'], [left], {(0, 0): half})
Vertex('Xbar', [P.ubar, P.dbar, P.X], ['EpsilonBar(1,2,3)'], [right], {(0, 0): half})
Vertex('Ve', [P.ebar, P.e, P.V], ['1'], [current], {(0, 0): mixed})
Vertex('VN', [P.vebar, P.N, P.V], ['1'], [current], {(0, 0): half})
Vertex('NV', [P.N, P.ve, P.V], ['1'], [current], {(0, 0): half})
Vertex('R', [P.dbar, P.R, P.Xbar], ['Identity(1,3)'], [gravitino], {(0, 0): half})
# By Fierz's identity, the two halves add up.
Vertex('muon', [P.mubar, P.vm, P.vebar, P.e], ['1'], [direct, crossed], {(0, 0): part, (0, 1): part})
Vertex('N', [P.N, P.e, P.dbar, P.u], ['Identity(3,4)'], [direct], {(0, 0): contact})
Vertex('Nbar', [P.ebar, P.N, P.ubar, P.d], ['Identity(3,4)'], [direct], {(0, 0): contact})
