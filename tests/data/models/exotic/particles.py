# A model whose amplitudes have closed forms: a sextet, a baryon-number violating triplet, a Majorana fermion and contact terms.
from object_library import Particle
from parameters import ZERO

d = Particle(1, 'd', 'd~', 2, 3, ZERO, ZERO, 'd', 'd~', -1/3)
u = Particle(2, 'u', 'u~', 2, 3, ZERO, ZERO, 'u', 'u~', 2/3)
e = Particle(11, 'e-', 'e+', 2, 1, ZERO, ZERO, 'e-', 'e+', -1)
ve = Particle(12, 've', 've~', 2, 1, ZERO, ZERO, 've', 've~', 0)
mu = Particle(13, 'mu-', 'mu+', 2, 1, 'MM', 'WM', 'mu-', 'mu+', -1)
vm = Particle(14, 'vm', 'vm~', 2, 1, ZERO, ZERO, 'vm', 'vm~', 0)
V = Particle(32, 'V', 'V', 3, 1, 'MV', 'WV', 'V', 'V', 0)
S = Particle(61, 'six', 'six~', 1, 6, 'MS', 'WS', 'S', 'S~', 4/3)
X = Particle(62, 'X', 'X~', 1, -3, 'MX', 'WX', 'X', 'X~', 1/3)
N = Particle(63, 'N', 'N', 2, 1, 'MN', 'WN', 'N', 'N', 0)
R = Particle(64, 'R', 'R', 4, 1, 'MN', 'WN', 'R', 'R', 0)
dbar = d.anti()
ubar = u.anti()
ebar = e.anti()
vebar = ve.anti()
mubar = mu.anti()
vmbar = vm.anti()
Sbar = S.anti()
Xbar = X.anti()
