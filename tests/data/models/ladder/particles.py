# A heavy lepton N that decays through a vector V, a scalar S and a contact term. Every mass and coupling is free.
from object_library import Particle
from parameters import ZERO

e = Particle(11, 'e-', 'e+', 2, 1, ZERO, ZERO, 'e-', 'e+', -1)
ve = Particle(12, 've', 've~', 2, 1, ZERO, ZERO, 've', 've~', 0)
mu = Particle(13, 'mu-', 'mu+', 2, 1, ZERO, ZERO, 'mu-', 'mu+', -1)
vm = Particle(14, 'vm', 'vm~', 2, 1, ZERO, ZERO, 'vm', 'vm~', 0)
V = Particle(32, 'V', 'V', 3, 1, 'MV', 'WV', 'V', 'V', 0)
S = Particle(37, 's+', 's-', 1, 1, 'MS', 'WS', 'S+', 'S-', 1)
N = Particle(63, 'N', 'N~', 2, 1, 'MN', 'WN', 'N', 'N~', 0)
copy = Particle(64, 'copy', 'copy', 3, 1, 'MV', ZERO, 'copy', 'copy', 0)
ebar = e.anti()
vebar = ve.anti()
mubar = mu.anti()
vmbar = vm.anti()
Sbar = S.anti()
Nbar = N.anti()
