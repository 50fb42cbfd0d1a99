from object_library import all_vertices, Vertex
import particles as P
import couplings as C
import lorentz as L

V1 = Vertex(name='V1', particles=[P.t_bar, P.t, P.small], color=['Identity(1,2)'], lorentz=[L.LEFT, L.RIGHT], couplings={(0, 0): C.GC_1, (0, 1): C.GC_2})
V2 = Vertex(name='V2', particles=[P.t_bar, P.t, P.capital], color=['Identity(1,2)'], lorentz=[L.RIGHT], couplings={(0, 0): C.GC_4})
V3 = Vertex(name='V3', particles=[P.u_bar, P.u, P.small], color=['Identity(1,2)'], lorentz=[L.LEFT, L.RIGHT], couplings={(0, 0): C.GC_3, (0, 1): C.GC_3})
V4 = Vertex(name='V4', particles=[P.u_bar, P.u, P.capital], color=['Identity(1,2)'], lorentz=[L.LEFT, L.RIGHT], couplings={(0, 0): C.GC_3, (0, 1): C.GC_3})
V5 = Vertex(name='V5', particles=[P.b_bar, P.t, P.w_bar], color=['Identity(1,2)'], lorentz=[L.LEFT], couplings={(0, 0): C.GC_5})
V6 = Vertex(name='V6', particles=[P.t_bar, P.b, P.w], color=['Identity(1,2)'], lorentz=[L.LEFT], couplings={(0, 0): C.GC_5})
V7 = Vertex(name='V7', particles=[P.e_bar, P.ve, P.w_bar], color=['1'], lorentz=[L.LEFT], couplings={(0, 0): C.GC_5})
V8 = Vertex(name='V8', particles=[P.ve_bar, P.e, P.w], color=['1'], lorentz=[L.LEFT], couplings={(0, 0): C.GC_5})
V9 = Vertex(name='V9', particles=[P.u_bar, P.u, P.g], color=['T(3,2,1)'], lorentz=[L.LEFT, L.RIGHT], couplings={(0, 0): C.GC_6, (0, 1): C.GC_6})
V10 = Vertex(name='V10', particles=[P.t_bar, P.t, P.g], color=['T(3,2,1)'], lorentz=[L.LEFT, L.RIGHT], couplings={(0, 0): C.GC_6, (0, 1): C.GC_6})
V11 = Vertex(name='V11', particles=[P.b_bar, P.t, P.w_bar], color=['Identity(1,2)'], lorentz=[L.RIGHT], couplings={(0, 0): C.GC_7})
V12 = Vertex(name='V12', particles=[P.t_bar, P.b, P.w], color=['Identity(1,2)'], lorentz=[L.RIGHT], couplings={(0, 0): C.GC_7})
V13 = Vertex(name='V13', particles=[P.b_bar, P.b, P.s], color=['Identity(1,2)'], lorentz=[L.SCALAR], couplings={(0, 0): C.GC_8})
V14 = Vertex(name='V14', particles=[P.t_bar, P.t, P.s], color=['Identity(1,2)'], lorentz=[L.SCALAR], couplings={(0, 0): C.GC_8})
