from object_library import Lorentz

LEFT = Lorentz(name='LEFT', spins=[2, 2, 3], structure='Gamma(3,2,-1)*ProjM(-1,1)')
RIGHT = Lorentz(name='RIGHT', spins=[2, 2, 3], structure='Gamma(3,2,-1)*ProjP(-1,1)')
