from object_library import Lorentz

left = Lorentz('left', [2, 2, 1], 'ProjM(2,1)')
right = Lorentz('right', [2, 2, 1], 'ProjP(2,1)')
current = Lorentz('current', [2, 2, 3], 'Gamma(3,2,-1)*ProjM(-1,1)')
fermi = Lorentz('fermi', [2, 2, 2, 2], 'Gamma(-1,2,-2)*ProjM(-2,1)*Gamma(-1,4,-3)*ProjM(-3,3)')
