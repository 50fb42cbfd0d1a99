from object_library import Parameter

ZERO = Parameter('ZERO', 'internal', 'real', '0.0', '0')
for name, block, code, value in [('aS', 'SMINPUTS', 3, 0.118), ('MQ', 'MASS', 7, 400), ('MS', 'MASS', 35, 300), ('WS', 'DECAY', 35, 1),
                                 ('even', 'NEW', 1, 0), ('odd', 'NEW', 2, 0), ('portal', 'NEW', 3, 0), ('contact', 'NEW', 4, 0)]:
    Parameter(name, 'external', 'real', value, name, lhablock=block, lhacode=[code])
G = Parameter('G', 'internal', 'real', '2*cmath.sqrt(aS)*cmath.sqrt(cmath.pi)', 'G')
