from .object_library import Propagator

pole = "P('mu', id) * P('mu', id) - Mass(id)**2 + complex(0,1) * Mass(id) * Width(id)"
usual = Propagator('usual', "Gamma('mu', 1, 2) * P('mu', id) + Mass(id) * Identity(1, 2)", pole)
squared = Propagator('squared', 'Mass(id)**2', '(' + pole + ')**2')
