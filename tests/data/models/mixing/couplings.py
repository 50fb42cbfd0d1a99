from object_library import Coupling

GC_el = Coupling(name='GC_el', value='complex(0,1)*el', order={'QED': 1})
GC_er = Coupling(name='GC_er', value='complex(0,1)*er', order={'QED': 1})
GC_tl = Coupling(name='GC_tl', value='complex(0,1)*tl', order={'QED': 1})
GC_tr = Coupling(name='GC_tr', value='complex(0,1)*tr', order={'QED': 1})
GC_nl = Coupling(name='GC_nl', value='complex(0,1)*nl', order={'QED': 1})
GC_nr = Coupling(name='GC_nr', value='complex(0,1)*nr', order={'QED': 1})
GC_unused = Coupling(name='GC_unused', value='complex(0,1)*unused', order={'NP': 1})
