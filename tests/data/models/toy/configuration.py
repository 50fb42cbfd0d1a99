# A toy model for the reader's tests. It is not physical, and mixes Python 2 and 3.
with_dipole = True
scheme = 'pole'
