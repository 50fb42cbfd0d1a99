! The Fortran 2008 module, in a host that has no common blocks: arrays, callbacks and failures.
module w_production
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  real(real64) :: coupling, mass_w, width_w

contains

  real(real64) function dot(p, q)
    real(real64), intent(in) :: p(5), q(5)
    dot = p(4) * q(4) - dot_product(p(:3), q(:3))
  end function

  ! u d~ > W+
  real(real64) function undecayed(count, pdg, mothers, momenta)
    integer, intent(in) :: count, pdg(count), mothers(2, count)
    real(real64), intent(in) :: momenta(5, count)
    if (any(pdg /= [2, -1, 24]) .or. any(mothers(:, 3) /= [1, 2])) error stop 'the undecayed rows'
    undecayed = 4 * coupling * dot(momenta(:, 1), momenta(:, 2))
  end function

  ! u d~ > W+ > nu e+
  real(real64) function decayed(count, pdg, mothers, momenta)
    integer, intent(in) :: count, pdg(count), mothers(2, count)
    real(real64), intent(in) :: momenta(5, count)
    if (any(pdg /= [2, -1, 24, 12, -11]) .or. mothers(1, 5) /= 3) error stop 'the decayed rows'
    decayed = 16 * coupling**2 * dot(momenta(:, 1), momenta(:, 5)) * dot(momenta(:, 2), momenta(:, 4)) &
              / ((momenta(5, 3)**2 - mass_w**2)**2 + (mass_w * width_w)**2)
  end function

end module

program module_test
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use spindecay
  use w_production
  implicit none
  integer, parameter :: events = 5000
  type(spindecay_decayer) :: decayer
  integer :: count, pdg(5), statuses(5), mothers(2, 5), colours(2, 5), status
  real(real64) :: momenta(5, 5), spins(5), mass_z, inverse_alpha
  integer(int64) :: trials_before, trials, overweights
  character(:), allocatable :: version

  call spindecay_get_version(version)
  if (index(version, '.') == 0) error stop 'the version'
  call decayer%set_g(1.0_real64, status)
  call expect(spindecay_error_null, 'handle')
  call decayer%init('decay w+ > e+ vm', status)
  call expect(spindecay_error_card, 'line 1')
  call decayer%init('decay w+ > e+ ve', status, header='BLOCK MASS' // new_line('') // '24 80.0')
  call decayer%get_parameter('mass_w', mass_w, status)
  if (mass_w /= 80) error stop 'the header'

  call decay(capacity=4)
  call expect(spindecay_error_no_room, 'no room')
  if (count /= 3 .or. statuses(3) /= 1) error stop 'the record has changed'
  call decayer%decay_arrays(count, pdg, statuses, mothers, colours, momenta(:4, :), spins, status)
  call expect(spindecay_error_argument, 'momenta')
  call check_angle()

  call decayer%get_parameter('width_w', width_w, status)
  call decayer%get_parameter('mass_z', mass_z, status)
  call decayer%get_parameter('inverse_alpha', inverse_alpha, status)
  coupling = 2 * acos(-1.0_real64) / inverse_alpha / (1 - (mass_w / mass_z)**2)
  call decayer%get_count('trials', trials_before, status)
  call decayer%set_matrix_elements(undecayed, decayed, status)
  call check_angle()
  call decayer%get_count('trials', trials, status)
  call decayer%get_count('overweights', overweights, status)
  ! (1 + cos)^2 has a third of its maximum as its mean.
  if (overweights /= 0) error stop 'overweights'
  if (abs(real(trials - trials_before) / events - 3) > 4.5 * sqrt(6.0 / events)) error stop 'trials'
  call decayer%free()

contains

  subroutine expect(wanted, words)
    integer, intent(in) :: wanted
    character(*), intent(in) :: words
    print '(i0, 1x, a)', status, decayer%message
    if (status /= wanted .or. index(decayer%message, words) == 0) error stop 'another status or message'
  end subroutine

  subroutine decay(capacity)
    integer, intent(in) :: capacity
    count = 3
    pdg(:3) = [2, -1, 24]
    statuses(:3) = [-1, -1, 1]
    mothers(:, :3) = reshape([0, 0, 0, 0, 1, 2], [2, 3])
    colours(:, :3) = reshape([501, 0, 0, 501, 0, 0], [2, 3])
    momenta(:, :3) = reshape([0, 0, 40, 40, 0, 0, 0, -40, 40, 0, 0, 0, 0, 80, 80], [5, 3])
    spins = 9
    call decayer%decay_arrays(count, pdg(:capacity), statuses, mothers, colours, momenta, spins, status)
  end subroutine

  ! The positron follows the antiquark, as (1 - cos)^2, which has mean -1/2 and variance 3/20.
  subroutine check_angle()
    real(real64) :: mean
    integer :: i
    mean = 0
    do i = 1, events
      call decay(capacity=5)
      if (status /= spindecay_ok .or. pdg(5) /= -11) error stop 'the decay'
      mean = mean + momenta(3, 5) / momenta(4, 5) / events
    end do
    print '(a, f7.4)', 'mean cos theta ', mean
    if (abs(mean + 0.5) > 4.5 * sqrt(0.15 / events)) error stop 'the angle'
    if (abs(9 * decayer%branching_factor - 1) > 1e-3) error stop 'the branching factor'
  end subroutine

end program
