! The card's weights and the density matrix, through the module and the Fortran 77 calls, and a UFO model, whose path is
! the argument.
program spin
  use spindecay
  implicit none
  integer, parameter :: dp = kind(1d0), room = 12
  character(*), parameter :: card = 'set keep_weight_for_polarization_fermion [+,-]; set write_density true'
  integer :: nup, idprup, idup(room), istup(room), mothup(2, room), icolup(2, room)
  real(dp) :: xwgtup, scalup, aqedup, aqcdup, pup(5, room), vtimup(room), spinup(room)
  common /hepeup/ nup, idprup, xwgtup, scalup, aqedup, aqcdup, idup, istup, mothup, icolup, pup, vtimup, spinup
  type(spindecay_decayer) :: run
  integer, allocatable :: rows(:), states(:)
  real(dp), allocatable :: ratios(:), lifetimes(:)
  complex(dp), allocatable :: matrix(:, :)
  character(:), allocatable :: name
  character(4096) :: text
  integer :: status, n, irow(2), nstate(2)
  real(dp) :: factor, values(3)
  complex(dp) :: rho(3, 3)

  ! The top's spin is along the d quark, so its helicity is negative.
  call single_top()
  call run%init(card, status)
  call run%find_density(nup, idup, istup, mothup, pup, spinup, status)
  call run%get_density(rows, states, matrix, status)
  call expect(status == 0 .and. all(rows == [3]) .and. all(states == [2]))
  call expect(abs(matrix(2, 2) - 1) < 1d-9)
  call run%decay_hepeup(room, status)
  call run%get_weights(ratios, status)
  call run%get_weight_name(3, name, status)
  call expect(status == 0 .and. name == 'ms_pol_6:-' .and. all(abs(ratios - [0, 0, 1]) < 1d-7))
  call run%get_weight_name(4, name, status)
  call expect(status == spindecay_error_argument)

  call single_top()
  call spindecay_init(card, status)
  call spindecay_hepeup(room, factor, status)
  call spindecay_get_weights(2, n, values, status)
  call expect(status == spindecay_error_no_room)
  call spindecay_get_weights(3, n, values, status)
  call spindecay_get_weight_name(2, text, status)
  call expect(status == 0 .and. n == 3 .and. all(values == ratios) .and. text == 'ms_pol_6:+')
  call spindecay_get_density(2, 3, n, irow, nstate, rho, status)
  call expect(status == 0 .and. n == 1 .and. irow(1) == 3 .and. all(rho(:2, :2) == matrix))

  call get_command_argument(1, text)
  call run%init('set model ' // trim(text) // '; decay S > Q Q~', status)
  nup = 3
  idup(:3) = [21, 21, 25]
  istup(3) = 1
  pup(:, 3) = [0, 0, 0, 400, 400]
  call run%decay_arrays(nup, idup, istup, mothup, icolup, pup, spinup, status)
  call expect(status == 0 .and. nup == 5 .and. all(idup(4:5) == [6, -6]) .and. pup(5, 4) == 170)
  call run%get_lifetimes(lifetimes, status)
  call expect(status == 0 .and. size(lifetimes) == 5)
  call run%free()

contains

  subroutine single_top()
    nup = 4
    idprup = 0
    xwgtup = 1
    aqcdup = 0
    idup(:4) = [2, 5, 6, 1]
    istup(:4) = [-1, -1, 1, 1]
    mothup(:, :4) = reshape([0, 0, 0, 0, 1, 2, 1, 2], [2, 4])
    icolup(:, :4) = reshape([501, 0, 502, 0, 502, 0, 501, 0], [2, 4])
    pup(:, 1) = [0, 0, 200, 200, 0]
    pup(:, 2) = [0, 0, -200, 200, 0]
    pup(:, 3) = [-96d0, 0d0, -128d0, 240d0, sqrt(32000d0)]
    pup(:, 4) = [96, 0, 128, 160, 0]
    vtimup = 0
    spinup = 9
  end subroutine

  subroutine expect(holds)
    logical, intent(in) :: holds
    integer, save :: checks = 0
    checks = checks + 1
    if (holds) return
    print *, 'check', checks, 'failed'
    error stop 1
  end subroutine

end program
