! Fortran 2008, with arrays and the event file's name.
program host
  use spindecay
  implicit none
  integer, parameter :: dp = kind(1d0), maxnup = 500
  integer :: nup, idprup, idup(maxnup), istup(maxnup), mothup(2, maxnup), icolup(2, maxnup)
  real(dp) :: xwgtup, scalup, aqedup, aqcdup, pup(5, maxnup), vtimup(maxnup), spinup(maxnup)
  common /hepeup/ nup, idprup, xwgtup, scalup, aqedup, aqcdup, idup, istup, mothup, icolup, pup, vtimup, spinup
  type(spindecay_decayer) :: decayer
  real(dp), allocatable :: ratios(:), reweighted(:), lifetimes(:)
  real(dp) :: factor, correction, spin_weight, production
  integer :: status, place

  call decayer%init_from_file('card', status, event_file='events.lhe')
  do while (status == spindecay_ok)
    call read_member(nup, place)
    if (nup == 0) exit
    call decayer%set_group(place, status)
    if (status == spindecay_ok) call decayer%set_lifetimes(vtimup(:nup), status)
    if (status == spindecay_ok) call decayer%decay_arrays(nup, idup, istup, mothup, icolup, pup, spinup, status, idprup, aqcdup)
    if (status == spindecay_ok) call decayer%get_weight_factor(factor, status)
    if (status == spindecay_ok) call decayer%get_lifetimes(lifetimes, status)
    if (status == spindecay_ok) call decayer%get_weights(ratios, status)
    if (status == spindecay_ok) call decayer%get_weight_correction('input', correction, status)
    if (status == spindecay_ok) call decayer%set_lifetimes(lifetimes, status)
    if (status == spindecay_ok) call decayer%load_arrays(nup, idup, istup, mothup, pup, spinup, status, idprup, aqcdup)
    if (status == spindecay_ok) call decayer%weigh(spin_weight, production, status)
    if (status == spindecay_ok) call decayer%reweight(status)
    if (status == spindecay_ok) call decayer%get_weights(reweighted, status)
    if (status /= spindecay_ok) exit
    xwgtup = xwgtup * factor
    vtimup(:nup) = lifetimes
    call print_member(nup, correction, spin_weight, size(ratios), ratios, reweighted)
  end do
  if (status /= spindecay_ok) then
    write (0, '(a)') decayer%message
    error stop
  end if
  call decayer%free()
end program
