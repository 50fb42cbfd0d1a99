from object_library import Particle
import parameters as Param

e = Particle(pdg_code=11, name='e-', antiname='e+', spin=2, color=1, mass=Param.ZERO, width=Param.ZERO, charge=-1)
e_bar = e.anti()
ve = Particle(pdg_code=12, name='ve', antiname='ve~', spin=2, color=1, mass=Param.ZERO, width=Param.ZERO, charge=0)
ve_bar = ve.anti()
ta = Particle(pdg_code=15, name='ta-', antiname='ta+', spin=2, color=1, mass=Param.MTA, width=Param.ZERO, charge=-1)
ta_bar = ta.anti()
v = Particle(pdg_code=32, name='v', antiname='v', spin=3, color=1, mass=Param.MV, width=Param.WV, charge=0)
n = Particle(pdg_code=63, name='n', antiname='n~', spin=2, color=1, mass=Param.MN, width=Param.WN, charge=0)
n_bar = n.anti()
