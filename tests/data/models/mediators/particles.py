from object_library import all_particles, Particle
import parameters as Param

u = Particle(pdg_code=2, name='u', antiname='u~', spin=2, color=3, mass=Param.ZERO, width=Param.ZERO, texname='u', antitexname='u~', charge=2./3)
u_bar = u.anti()
b = Particle(pdg_code=5, name='b', antiname='b~', spin=2, color=3, mass=Param.ZERO, width=Param.ZERO, texname='b', antitexname='b~', charge=-1./3)
b_bar = b.anti()
t = Particle(pdg_code=6, name='t', antiname='t~', spin=2, color=3, mass=Param.MT, width=Param.WT, texname='t', antitexname='t~', charge=2./3)
t_bar = t.anti()
w = Particle(pdg_code=24, name='w+', antiname='w-', spin=3, color=1, mass=Param.MW, width=Param.ZERO, texname='w+', antitexname='w-', charge=1)
w_bar = w.anti()
small = Particle(pdg_code=9000001, name='y', antiname='y', spin=3, color=1, mass=Param.M1, width=Param.W1, texname='y', antitexname='y', charge=0)
capital = Particle(pdg_code=9000002, name='Y', antiname='Y', spin=3, color=1, mass=Param.M2, width=Param.W2, texname='Y', antitexname='Y', charge=0)
e = Particle(pdg_code=11, name='e-', antiname='e+', spin=2, color=1, mass=Param.ZERO, width=Param.ZERO, texname='e', antitexname='e', charge=-1)
e_bar = e.anti()
ve = Particle(pdg_code=12, name='ve', antiname='ve~', spin=2, color=1, mass=Param.ZERO, width=Param.ZERO, texname='v', antitexname='v', charge=0)
ve_bar = ve.anti()
g = Particle(pdg_code=21, name='g', antiname='g', spin=3, color=8, mass=Param.ZERO, width=Param.ZERO, texname='g', antitexname='g', charge=0)
s = Particle(pdg_code=9000003, name='s0', antiname='s0', spin=1, color=1, mass=Param.M1, width=Param.W1, texname='s', antitexname='s', charge=0)
