from object_library import Coupling

NV = Coupling('NV', '1j*gNV', {'QED': 1})
Ve = Coupling('Ve', '1j*gVe', {'QED': 1})
Vm = Coupling('Vm', '1j*gVm', {'QED': 1})
NS = Coupling('NS', '1j*gNS', {'QED': 1})
Sm = Coupling('Sm', '1j*gSm', {'QED': 1})
contact = Coupling('contact', '1j*gFermi', {'NP': 1})
new = Coupling('new', '1j*gNew', {'NP': 1})
copied = Coupling('copied', '1j*gNV', {'COPY': 1})
