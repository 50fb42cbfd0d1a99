from object_library import Vertex
import particles as P, couplings as C, \
    lorentz as L

Vertex('QQG', [P.Qbar, P.Q, P.G], ['T(3,2,1)'], [L.vector, L.dipole], {(0, 0): C.strong, (0, 1): C.dipole})
Vertex('QQS', [P.Qbar, P.Q, P.S], ['Identity(1,2)'], [L.scalar, L.axial], {(0, 0): C.scalar, (0, 1): C.axial})
Vertex('GGS', [P.G, P.G, P.S], ['Identity(1,2)'], [L.loop], {(0, 0): C.loop})
Vertex('ghosts', [P.ghost.anti(), P.ghost, P.G], ['f(1,2,3)'], [L.unread], {(0, 0): C.strong})
