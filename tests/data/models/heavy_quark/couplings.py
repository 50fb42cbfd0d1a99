from object_library import Coupling

strong = Coupling('strong', '1j*G', {'QCD': 1})
scalar = Coupling('scalar', '-1j*even', {'QED': 1})
pseudoscalar = Coupling('pseudoscalar', 'odd', {'QED': 1})
leptonic = Coupling('leptonic', '-0.1j', {'QED': 1})
cubic = Coupling('cubic', '-1j*portal', {'QED': 1})
quartic = Coupling('quartic', '-1j*contact', {'QED': 2})
