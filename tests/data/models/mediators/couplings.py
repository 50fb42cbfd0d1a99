from object_library import all_couplings, Coupling

GC_1 = Coupling(name='GC_1', value='complex(0,1)*cl', order={'NA': 1})
GC_2 = Coupling(name='GC_2', value='complex(0,1)*cr', order={'NA': 1})
GC_3 = Coupling(name='GC_3', value='complex(0,1)*cq', order={'NA': 1})
GC_4 = Coupling(name='GC_4', value='complex(0,1)*cx', order={'NA': 1})
GC_5 = Coupling(name='GC_5', value='complex(0,1)*0.46', order={'QED': 1})
GC_6 = Coupling(name='GC_6', value='complex(0,1)*G', order={'QCD': 1})
GC_7 = Coupling(name='GC_7', value='complex(0,1)*cw', order={'NA': 1})
GC_8 = Coupling(name='GC_8', value='complex(0,1)*0.17', order={'NA': 1})
