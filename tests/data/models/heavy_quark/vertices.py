from object_library import Vertex
from couplings import *
from lorentz import *
import particles as P

Vertex('gluon', [P.Qbar, P.Q, P.g], ['T(3,2,1)'], [vector], {(0, 0): strong})
Vertex('yukawa', [P.Qbar, P.Q, P.S], ['Identity(1,2)'], [unit, five], {(0, 0): scalar, (0, 1): pseudoscalar})
Vertex('decay', [P.ebar, P.e, P.S], ['1'], [unit], {(0, 0): leptonic})
Vertex('portal', [P.Xbar, P.X, P.S], ['Identity(1,2)'], [scalars], {(0, 0): cubic})
Vertex('contact', [P.Qbar, P.Q, P.S, P.S], ['Identity(1,2)'], [pair], {(0, 0): quartic})
