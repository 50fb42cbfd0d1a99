from object_library import all_parameters, Parameter
import configuration

for name, value, block, code in [('aS', 0.118, 'SMINPUTS', 3), ('MQ', 170., 'MASS', 6), ('MS', 400, 'MASS', 25),
                                 ('WS', 2., 'DECAY', 25), ('cA', .1, 'NEW', 1), ('cB', .2, 'NEW', 2),
                                 ('cC', .3, 'NEW', 3), ('cD', .4, 'NEW', 4), ('cE', .5, 'NEW', 5)]:
	Parameter(name, 'external', 'real', value, '\\text{%s}' % name, lhablock=block, lhacode=[code])

ZERO = Parameter('ZERO', 'internal', 'real', '0.0', '0')
half = Parameter('half', 'internal', 'real', 'positive(G)/G * 1/2', 'h')
G = Parameter('G', 'internal', 'real', '2*cmath.sqrt(aS)*' 'cmath.sqrt(cmath.pi)', 'G')
if configuration.scheme != 'pole':
    raise Exception, 'no such scheme'
elif not configuration.with_dipole:
    print "no dipole"
else:
    MX = Parameter('MX', 'internal', 'real', '-2*MQ', 'M')
