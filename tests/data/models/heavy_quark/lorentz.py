from object_library import Lorentz

vector = Lorentz('vector', [2, 2, 3], 'Gamma(3,2,1)')
unit = Lorentz('unit', [2, 2, 1], 'Identity(2,1)')
five = Lorentz('five', [2, 2, 1], 'Gamma5(2,1)')
scalars = Lorentz('scalars', [1, 1, 1], '1')
pair = Lorentz('pair', [2, 2, 1, 1], 'Identity(2,1)')
