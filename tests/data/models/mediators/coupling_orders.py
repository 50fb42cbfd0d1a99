from object_library import all_orders, CouplingOrder

QED = CouplingOrder(name='QED', expansion_order=99, hierarchy=2)
NA = CouplingOrder(name='NA', expansion_order=99, hierarchy=2)
QCD = CouplingOrder(name='QCD', expansion_order=99, hierarchy=1)
