from object_library import Parameter

ZERO = Parameter('ZERO', 'internal', 'real', '0.0', '0')
for name, block, code, value in [('MN', 'MASS', 63, 200), ('MV', 'MASS', 32, 100), ('MS', 'MASS', 37, 1000),
                                 ('WN', 'DECAY', 63, 1), ('WV', 'DECAY', 32, 1), ('WS', 'DECAY', 37, 1),
                                 ('gNV', 'NEW', 1, 0.1), ('gVe', 'NEW', 2, 0.4), ('gVm', 'NEW', 3, 0.3),
                                 ('gNS', 'NEW', 4, 0), ('gSm', 'NEW', 5, 0.3), ('gFermi', 'NEW', 6, 0), ('gNew', 'NEW', 7, 0)]:
    Parameter(name, 'external', 'real', value, name, lhablock=block, lhacode=[code])
