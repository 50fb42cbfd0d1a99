from object_library import Vertex
from couplings import *
from lorentz import *
import particles as P

Vertex('NV', [P.Nbar, P.ve, P.V], ['1'], [current], {(0, 0): NV})
Vertex('VN', [P.vebar, P.N, P.V], ['1'], [current], {(0, 0): NV})
Vertex('copy', [P.Nbar, P.ve, P.copy], ['1'], [current], {(0, 0): copied})
Vertex('Ve', [P.ebar, P.e, P.V], ['1'], [current, current], {(0, 0): Ve, (0, 1): new})
Vertex('Vm', [P.mubar, P.mu, P.V], ['1'], [current], {(0, 0): Vm})
Vertex('NS', [P.Nbar, P.e, P.S], ['1'], [left], {(0, 0): NS})
Vertex('SN', [P.ebar, P.N, P.Sbar], ['1'], [right], {(0, 0): NS})
Vertex('Sm', [P.mubar, P.vm, P.Sbar], ['1'], [left], {(0, 0): Sm})
Vertex('mS', [P.vmbar, P.mu, P.S], ['1'], [right], {(0, 0): Sm})
Vertex('contact', [P.Nbar, P.ve, P.mubar, P.mu], ['1'], [fermi], {(0, 0): contact})
