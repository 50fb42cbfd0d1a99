from object_library import Coupling

half = Coupling('half', '0.5j', {'QED': 1})
mixed = Coupling('mixed', '0.5j*sine', {'QED': 2, 'NP': -1})
contact = Coupling('contact', '1e-5j', {'NP': 1})
part = Coupling('part', '0.5e-5j', {'NP': 1})
