from object_library import Coupling, Lorentz, Vertex
import particles as P

left = Lorentz('left', [2, 2, 1], 'ProjM(2,1)')
right = Lorentz('right', [2, 2, 1], 'ProjP(2,1)')
current = Lorentz('current', [2, 2, 3], 'Gamma(3,2,-1)*ProjM(-1,1)')
direct = Lorentz('direct', [2, 2, 2, 2], 'Gamma(-1,2,-2)*ProjM(-2,1)*Gamma(-1,4,-3)*ProjM(-3,3)')
crossed = Lorentz('crossed', [2, 2, 2, 2], 'Gamma(-1,4,-2)*ProjM(-2,1)*Gamma(-1,2,-3)*ProjM(-3,3)')
gravitino = Lorentz('gravitino', [2, 4, 1], 'P(2,3)*ProjM(2,1)')

half = Coupling('half', '0.5j', {'QED': 1})
mixed = Coupling('mixed', '0.5j*sine', {'QED': 2, 'NP': -1})
contact = Coupling('contact', '1e-5j', {'NP': 1})
part = Coupling('part', '0.5e-5j', {'NP': 1})

Vertex('S', [P.u, P.u, P.Sbar], ['K6(3,1,2)'], [left], {(0, 0): half})
Vertex('Sbar', [P.ubar, P.ubar, P.S], ['K6Bar(3,1,2)'], [right], {(0, 0): half})
Vertex('X', [P.u, P.d, P.Xbar], ['Epsilon(1,2,3)'], [left], {(0, 0): half})
Vertex('Xbar', [P.ubar, P.dbar, P.X], ['EpsilonBar(1,2,3)'], [right], {(0, 0): half})
Vertex('Ve', [P.ebar, P.e, P.V], ['1'], [current], {(0, 0): mixed})
Vertex('VN', [P.vebar, P.N, P.V], ['1'], [current], {(0, 0): half})
Vertex('NV', [P.N, P.ve, P.V], ['1'], [current], {(0, 0): half})
Vertex('R', [P.d, P.R, P.X], ['Identity(1,3)'], [gravitino], {(0, 0): half})
# By Fierz's identity, the two halves add up.
Vertex('muon', [P.mubar, P.vm, P.vebar, P.e], ['1'], [direct, crossed], {(0, 0): part, (0, 1): part})
Vertex('N', [P.N, P.e, P.dbar, P.u], ['Identity(3,4)'], [direct], {(0, 0): contact})
Vertex('Nbar', [P.ebar, P.N, P.ubar, P.d], ['Identity(3,4)'], [direct], {(0, 0): contact})
