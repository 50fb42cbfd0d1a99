! Decays u u~ > Z g in a /HEPEVT/ of the standard convention.
program hepevt_f2008
  use, intrinsic :: iso_fortran_env, only: real64
  use spindecay
  implicit none
  integer, parameter :: nmxhep = 10000
  integer :: nevhep, nhep, isthep(nmxhep), idhep(nmxhep), jmohep(2, nmxhep), jdahep(2, nmxhep)
  real(real64) :: phep(5, nmxhep), vhep(4, nmxhep)
  common /hepevt/ nevhep, nhep, isthep, idhep, jmohep, jdahep, phep, vhep
  type(spindecay_decayer) :: decayer
  real(real64) :: weight
  integer :: status

  nhep = 4
  isthep(:4) = [3, 3, 1, 1]
  idhep(:4) = [2, -2, 23, 21]
  jmohep(:, :4) = reshape([0, 0, 0, 0, 1, 2, 1, 2], [2, 4])
  jdahep(:, :4) = reshape([3, 4, 3, 4, 0, 0, 0, 0], [2, 4])
  phep(:, :4) = reshape([0d0, 0d0, 84.5d0, 84.5d0, 0d0, 0d0, 0d0, -84.5d0, 84.5d0, 0d0, &
                         36d0, 0d0, 48d0, 109d0, 91d0, -36d0, 0d0, -48d0, 60d0, 0d0], [5, 4])
  vhep(:, 3) = [1, 2, 3, 4]
  weight = 1
  call decayer%init('decay z > mu+ mu-', status)

  call decayer%decay_hepevt(5, 8, status, weight)
  if (status /= spindecay_error_layout .or. index(decayer%message, 'NMXHEP') == 0) error stop 'a wrong capacity'

  call decayer%decay_hepevt(nmxhep, storage_size(phep) / 8, status, weight)
  if (status /= spindecay_ok) print *, decayer%message

  if (nhep /= 6 .or. isthep(3) /= 2 .or. any(jdahep(:, 3) /= [5, 6]) .or. any(idhep(5:6) /= [13, -13])) then
    error stop 'the entries'
  end if
  if (any(abs(phep(:4, 5) + phep(:4, 6) - phep(:4, 3)) > 1d-10)) error stop 'the momenta'
  if (any(abs(vhep(:, 6) - vhep(:, 3)) > 0)) error stop 'the vertex'
  if (abs(weight - decayer%branching_factor) > 0 .or. abs(weight - 0.034d0) > 0.002d0) error stop 'the weight'
  call decayer%free()
end program
