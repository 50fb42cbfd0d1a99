from object_library import Parameter

ZERO = Parameter('ZERO', 'internal', 'real', '0.0', '0')
for name, block, code, value in [('MS', 'MASS', 61, 500), ('MX', 'MASS', 62, 400), ('MN', 'MASS', 63, -100), ('MM', 'MASS', 13, 10),
                                 ('MV', 'MASS', 32, 300), ('WS', 'DECAY', 61, 20), ('WX', 'DECAY', 62, 20), ('WN', 'DECAY', 63, 1e-3),
                                 ('WM', 'DECAY', 13, 1e-14), ('WV', 'DECAY', 32, 10), ('cosine', 'NEW', 1, 0.6)]:
    Parameter(name, 'external', 'real', value, name, lhablock=block, lhacode=[code])
sine = Parameter('sine', 'internal', 'real', 'cmath.sqrt(1 - cosine**2)', 's')
