from object_library import all_functions, Function

damped = Function(name='damped', arguments=('x', 'scale'), expression='1/(1 - x/scale**2)')
positive = Function('positive', ('z'), '(z if z.real > 0 else 0.)')
