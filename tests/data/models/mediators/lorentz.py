from object_library import all_lorentz, Lorentz

LEFT = Lorentz(name='FFV1', spins=[2, 2, 3], structure='Gamma(3,2,-1)*ProjM(-1,1)')
RIGHT = Lorentz(name='FFV2', spins=[2, 2, 3], structure='Gamma(3,2,-1)*ProjP(-1,1)')
SCALAR = Lorentz(name='FFS1', spins=[2, 2, 1], structure='Identity(2,1)')
