import configuration
from object_library import Coupling

strong = Coupling('strong', 'complex(0,1)*G', {'QCD': 1})
dipole = Coupling('dipole', 'cA*G*half' if configuration.with_dipole else '0', {'NP': 1, 'QCD': 1, 'QED': 0})
scalar = Coupling('scalar', '1j*(cB + cC)', {'NP': 1})
axial = Coupling('axial', 'cD*cE', {'NP': 1})
loop = Coupling('loop', 'aS*(1 + aS)', {'QCD': 2})
