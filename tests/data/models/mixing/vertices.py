from object_library import Vertex
import particles as P
import couplings as C
import lorentz as L

V1 = Vertex(name='V1', particles=[P.e_bar, P.e, P.v], color=['1'], lorentz=[L.LEFT, L.RIGHT], couplings={(0, 0): C.GC_el, (0, 1): C.GC_er})
V2 = Vertex(name='V2', particles=[P.ta_bar, P.ta, P.v], color=['1'], lorentz=[L.LEFT, L.RIGHT], couplings={(0, 0): C.GC_tl, (0, 1): C.GC_tr})
V3 = Vertex(name='V3', particles=[P.n_bar, P.ve, P.v], color=['1'], lorentz=[L.LEFT, L.RIGHT], couplings={(0, 0): C.GC_nl, (0, 1): C.GC_nr})
V4 = Vertex(name='V4', particles=[P.ve_bar, P.n, P.v], color=['1'], lorentz=[L.LEFT, L.RIGHT], couplings={(0, 0): C.GC_nl, (0, 1): C.GC_nr})
V5 = Vertex(name='V5', particles=[P.e_bar, P.e, P.v], color=['1'], lorentz=[L.LEFT], couplings={(0, 0): C.GC_unused})
