from object_library import Lorentz
try:
    import no_such_module
except ImportError:
    import form_factors

vector = Lorentz('vector', [2, 2, 3], 'Gamma(3,2,1)')
dipole = Lorentz('dipole', [2, 2, 3], 'Sigma(3,-1,2,1)*P(-1,3)')
scalar = Lorentz('scalar', [2, 2, 1], 'Identity(2,1)')
axial = Lorentz('axial', [2, 2, 1], 'Gamma5(2,1)')
loop = Lorentz('loop', [3, 3, 1], 'soft*(P(1,2)*P(2,1) - P(-1,1)*P(-1,2)*Metric(1,2))')
unread = Lorentz('unread', [-1, -1, 3], 'not a formula')
