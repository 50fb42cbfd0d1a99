from object_library import CouplingOrder

QED = CouplingOrder('QED', 99, 2)
NP = CouplingOrder('NP', 99, 1)
# It marks the vertices of a copy of the V that serves only in propagators.
COPY = CouplingOrder('COPY', 0, 1)
