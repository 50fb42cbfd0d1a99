! Subroutines for Fortran 77: no `use`, blank-padded strings, and one run for the whole process.
! ISTAT is 0 or one of the statuses of spindecay.h, which SPINDECAY_MESSAGE explains.

module spindecay_f77_run
  use, intrinsic :: iso_c_binding, only: c_associated, c_funloc, c_funptr, c_int
  use, intrinsic :: iso_fortran_env, only: error_unit
  use spindecay
  implicit none

  ! The capacities in the Les Houches Accord, and in HERWIG, Pythia 6 and MC@NLO.
  integer, parameter :: usual_maxnup = 500, usual_maxpup = 100
  type(spindecay_decayer), save :: run
  ! The event file that SPINDECAY_HEADER_FILE has named.
  character(4096), save :: named_event_file = ''
  integer, save :: summary_unit
  logical, save :: prints_remarks = .false.

  interface
    integer(c_int) function atexit(function) bind(c)
      import
      type(c_funptr), value :: function
    end function
  end interface

contains

  ! Starts a run unless the host has: from the file that SPINDECAY_CARD names, or else with an empty card.
  logical function started(status)
    integer, intent(out) :: status
    character(:), allocatable :: path, events
    status = spindecay_ok
    if (.not. c_associated(run%handle)) then
      call read_environment('SPINDECAY_CARD', path)
      call find_event_file(events)
      if (len(path) == 0) call run%init('', status, event_file=events)
      if (len(path) > 0) call run%init_from_file(path, status, event_file=events)
    end if
    started = status == spindecay_ok
  end function

  ! The file whose header a run takes, or '' for none.
  subroutine find_event_file(path)
    character(:), allocatable, intent(out) :: path
    if (named_event_file /= '') then
      path = trim(named_event_file)
    else
      call read_environment('SPINDECAY_HEADER', path)
    end if
  end subroutine

  subroutine read_environment(name, value)
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: value
    integer :: length
    call get_environment_variable(name, length=length)
    allocate (character(length) :: value)
    if (length > 0) call get_environment_variable(name, value)
  end subroutine

  ! A driver that was only relinked cannot ask for the summary, so it goes to the file that SPINDECAY_SUMMARY names.
  subroutine arrange_summary_file()
    logical, save :: is_arranged = .false.
    character(:), allocatable :: path
    integer :: io
    character(256) :: cause
    if (is_arranged) return
    is_arranged = .true.
    call read_environment('SPINDECAY_SUMMARY', path)
    if (len(path) == 0) return
    open (newunit=summary_unit, file=path, action='write', iostat=io, iomsg=cause)
    if (io == 0) then
      cause = 'atexit failed'
      io = atexit(c_funloc(write_summary_file))
    end if
    if (io /= 0) run%message = 'cannot write the summary to ' // path // ': ' // trim(cause)
    call stop_on_failure(io)
  end subroutine

  subroutine write_summary_file() bind(c, name='spindecay_fortran_write_summary_file')
    external :: spindecay_write_summary
    integer :: status
    if (.not. c_associated(run%handle)) return
    call spindecay_write_summary(summary_unit, status)
    if (status /= spindecay_ok) write (error_unit, '(2a)') 'spindecay: ', run%message
    close (summary_unit)
  end subroutine

  subroutine print_remarks(at_end)
    logical, intent(in) :: at_end
    character(:), allocatable :: remarks
    integer :: status
    if (.not. (prints_remarks .and. c_associated(run%handle))) return
    call run%get_new_remarks(at_end, remarks, status)
    if (len(remarks) > 0) write (error_unit, '(a)') remarks(:len(remarks) - 1)
  end subroutine

  subroutine print_last_remarks() bind(c, name='spindecay_fortran_print_last_remarks')
    call print_remarks(.true.)
  end subroutine

  subroutine check_room(fits, what, status)
    logical, intent(in) :: fits
    character(*), intent(in) :: what
    integer, intent(out) :: status
    status = merge(spindecay_ok, spindecay_error_no_room, fits)
    if (.not. fits) run%message = 'there is no room for ' // what
  end subroutine

  ! For the calls without ISTAT, where going on would hand the host an undecayed event without a word.
  subroutine stop_on_failure(status)
    integer, intent(in) :: status
    if (status == spindecay_ok) return
    write (error_unit, '(2a)') 'spindecay: ', run%message
    stop 1
  end subroutine

end module

! The one line for the end of a driver's UPEVNT. It stops the program on failure.
subroutine spindecay_upevnt()
  use spindecay_f77_run
  implicit none
  integer :: istat
  call arrange_summary_file()
  if (started(istat)) call run%set_heprup(usual_maxpup, istat)
  if (istat == spindecay_ok) call run%decay_hepeup(usual_maxnup, istat)
  call stop_on_failure(istat)
  call spindecay_print_remarks()
end subroutine

! For after each event: writes each note and warning once to standard error, the last ones when the run ends.
subroutine spindecay_print_remarks()
  use spindecay_f77_run
  implicit none
  integer :: failed
  ! Without the handler, only the remarks of the run's end are lost.
  if (.not. prints_remarks) failed = atexit(c_funloc(print_last_remarks))
  prints_remarks = .true.
  call print_remarks(.false.)
end subroutine

! Names the Les Houches file whose header and pole masses the run will take, in place of SPINDECAY_HEADER.
subroutine spindecay_header_file(path, istat)
  use spindecay_f77_run
  implicit none
  character(*), intent(in) :: path
  integer, intent(out) :: istat
  istat = spindecay_ok
  if (c_associated(run%handle)) then
    istat = spindecay_error_argument
    run%message = 'SPINDECAY_HEADER_FILE must come before SPINDECAY_INIT and the first event'
  else
    named_event_file = path
  end if
end subroutine

subroutine spindecay_init(card, istat)
  use spindecay_f77_run
  implicit none
  character(*), intent(in) :: card
  integer, intent(out) :: istat
  character(:), allocatable :: events
  call find_event_file(events)
  call run%init(card, istat, event_file=events)
end subroutine

subroutine spindecay_init_file(path, istat)
  use spindecay_f77_run
  implicit none
  character(*), intent(in) :: path
  integer, intent(out) :: istat
  character(:), allocatable :: events
  call find_event_file(events)
  call run%init_from_file(path, istat, event_file=events)
end subroutine

subroutine spindecay_finish()
  use spindecay_f77_run
  implicit none
  call print_last_remarks()
  call run%free()
  named_event_file = ''
end subroutine

subroutine spindecay_hepeup(maxnup, factor, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: maxnup
  double precision, intent(inout) :: factor
  integer, intent(out) :: istat
  if (started(istat)) call run%decay_hepeup(maxnup, istat)
  if (istat == spindecay_ok) factor = run%branching_factor
end subroutine

subroutine spindecay_hepevt(nmxhep, nbytes, weight, factor, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: nmxhep, nbytes
  double precision, intent(inout) :: weight, factor
  integer, intent(out) :: istat
  if (started(istat)) call run%decay_hepevt(nmxhep, nbytes, istat, weight)
  if (istat == spindecay_ok) factor = run%branching_factor
end subroutine

! Decays N rows in arrays that have room for NMAX.
subroutine spindecay_arrays(n, nmax, id, ist, mother, icol, p, spin, iproc, alphas, factor, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(inout) :: n
  integer, intent(in) :: nmax, iproc
  integer, intent(inout) :: id(nmax), ist(nmax), mother(2, nmax), icol(2, nmax)
  double precision, intent(inout) :: p(5, nmax), spin(nmax), factor
  double precision, intent(in) :: alphas
  integer, intent(out) :: istat
  if (started(istat)) call run%decay_arrays(n, id, ist, mother, icol, p, spin, istat, iproc, alphas)
  if (istat == spindecay_ok) factor = run%branching_factor
end subroutine

! This and the next two take an event in hand, decayed or not, for SPINDECAY_GET_SPIN_WEIGHT and its like.
subroutine spindecay_take_hepeup(maxnup, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: maxnup
  integer, intent(out) :: istat
  if (started(istat)) call run%load_hepeup(maxnup, istat)
end subroutine

subroutine spindecay_take_hepevt(nmxhep, nbytes, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: nmxhep, nbytes
  integer, intent(out) :: istat
  if (started(istat)) call run%load_hepevt(nmxhep, nbytes, istat)
end subroutine

subroutine spindecay_take_arrays(n, id, ist, mother, p, spin, iproc, alphas, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: n, id(n), ist(n), mother(2, n), iproc
  double precision, intent(in) :: p(5, n), spin(n), alphas
  integer, intent(out) :: istat
  if (started(istat)) call run%load_arrays(n, id, ist, mother, p, spin, istat, iproc, alphas)
end subroutine

! The spin weight and the squared production amplitude of the decayed event in hand.
subroutine spindecay_get_spin_weight(weight, prodme, istat)
  use spindecay_f77_run
  implicit none
  double precision, intent(out) :: weight, prodme
  integer, intent(out) :: istat
  weight = 0
  prodme = 0
  if (started(istat)) call run%weigh(weight, prodme, istat)
end subroutine

! Finds the card's weights and density matrix for the decayed event in hand, for SPINDECAY_GET_WEIGHTS and _GET_DENSITY.
subroutine spindecay_find_weights(istat)
  use spindecay_f77_run
  implicit none
  integer, intent(out) :: istat
  if (started(istat)) call run%reweight(istat)
end subroutine

! Finds the density matrix of the undecayed event in hand, for SPINDECAY_GET_DENSITY.
subroutine spindecay_find_spin_state(istat)
  use spindecay_f77_run
  implicit none
  integer, intent(out) :: istat
  if (started(istat)) call run%find_loaded_density(istat)
end subroutine

subroutine spindecay_heprup(maxpup, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: maxpup
  integer, intent(out) :: istat
  if (started(istat)) call run%set_heprup(maxpup, istat)
end subroutine

subroutine spindecay_next_number(number, istat)
  use, intrinsic :: iso_c_binding, only: c_int64_t
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: number
  integer, intent(out) :: istat
  if (started(istat)) call run%set_event_number(int(number, c_int64_t), istat)
end subroutine

subroutine spindecay_next_group(iplace, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: iplace
  integer, intent(out) :: istat
  if (started(istat)) call run%set_group(iplace, istat)
end subroutine

subroutine spindecay_next_lifetimes(n, vtim, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: n
  double precision, intent(in) :: vtim(n)
  integer, intent(out) :: istat
  if (started(istat)) call run%set_lifetimes(vtim, istat)
end subroutine

subroutine spindecay_next_label(label, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: label
  integer, intent(out) :: istat
  if (started(istat)) call run%set_label(label, istat)
end subroutine

subroutine spindecay_next_g(g, istat)
  use spindecay_f77_run
  implicit none
  double precision, intent(in) :: g
  integer, intent(out) :: istat
  if (started(istat)) call run%set_g(g, istat)
end subroutine

subroutine spindecay_next_born(n, id, p, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: n, id(n)
  double precision, intent(in) :: p(5, n)
  integer, intent(out) :: istat
  if (started(istat)) call run%set_born(n, id, p, istat)
end subroutine

subroutine spindecay_use_matrix_elements(undecayed, decayed, istat)
  use spindecay_f77_run
  implicit none
  procedure(spindecay_matrix_element) :: undecayed, decayed
  integer, intent(out) :: istat
  if (started(istat)) call run%set_matrix_elements(undecayed, decayed, istat)
end subroutine

subroutine spindecay_use_random(random, istat)
  use spindecay_f77_run
  implicit none
  procedure(spindecay_random) :: random
  integer, intent(out) :: istat
  if (started(istat)) call run%set_random(random, istat)
end subroutine

! A count beyond a default integer's range gives the largest one.
subroutine spindecay_get_count(name, n, istat)
  use, intrinsic :: iso_c_binding, only: c_int64_t
  use spindecay_f77_run
  implicit none
  character(*), intent(in) :: name
  integer, intent(out) :: n, istat
  integer(c_int64_t) :: count
  count = 0
  if (started(istat)) call run%get_count(name, count, istat)
  n = int(min(count, int(huge(n), c_int64_t)))
end subroutine

subroutine spindecay_get_parameter(name, value, istat)
  use spindecay_f77_run
  implicit none
  character(*), intent(in) :: name
  double precision, intent(out) :: value
  integer, intent(out) :: istat
  value = 0
  if (started(istat)) call run%get_parameter(name, value, istat)
end subroutine

subroutine spindecay_get_branching_factor(n, id, factor, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: n, id(n)
  double precision, intent(out) :: factor
  integer, intent(out) :: istat
  factor = 1
  if (started(istat)) call run%get_branching_factor(id, factor, istat)
end subroutine

subroutine spindecay_get_weight_factor(factor, istat)
  use spindecay_f77_run
  implicit none
  double precision, intent(out) :: factor
  integer, intent(out) :: istat
  factor = 1
  if (started(istat)) call run%get_weight_factor(factor, istat)
end subroutine

subroutine spindecay_get_weight_correction(id, factor, istat)
  use spindecay_f77_run
  implicit none
  character(*), intent(in) :: id
  double precision, intent(out) :: factor
  integer, intent(out) :: istat
  factor = 1
  if (started(istat)) call run%get_weight_correction(id, factor, istat)
end subroutine

! The proper lifetimes in mm of the N rows that were just written. VTIM has room for NMAX.
subroutine spindecay_get_lifetimes(nmax, n, vtim, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: nmax
  integer, intent(out) :: n
  double precision, intent(inout) :: vtim(*)
  integer, intent(out) :: istat
  double precision, allocatable :: all(:)
  n = 0
  if (.not. started(istat)) return
  call run%get_lifetimes(all, istat)
  if (istat == spindecay_ok) call check_room(size(all) <= nmax, 'the lifetimes', istat)
  if (istat /= spindecay_ok) return
  n = size(all)
  vtim(:n) = all
end subroutine

! For each of the N rows that were just written or loaded: a decayed tau's polarimeter vector, and else zero.
! H has room for NMAX.
subroutine spindecay_get_polarimeters(nmax, n, h, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: nmax
  integer, intent(out) :: n
  double precision, intent(inout) :: h(3, *)
  integer, intent(out) :: istat
  double precision, allocatable :: all(:, :)
  n = 0
  if (.not. started(istat)) return
  call run%get_polarimeters(all, istat)
  if (istat == spindecay_ok) call check_room(size(all, 2) <= nmax, 'the polarimeter vectors', istat)
  if (istat /= spindecay_ok) return
  n = size(all, 2)
  h(:, :n) = all
end subroutine

! The last event's N further weights, as ratios to its nominal weight. RATIOS has room for NMAX.
subroutine spindecay_get_weights(nmax, n, ratios, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: nmax
  integer, intent(out) :: n, istat
  double precision, intent(inout) :: ratios(*)
  double precision, allocatable :: all(:)
  n = 0
  if (.not. started(istat)) return
  call run%get_weights(all, istat)
  if (istat == spindecay_ok) call check_room(size(all) <= nmax, 'the weights', istat)
  if (istat /= spindecay_ok) return
  n = size(all)
  ratios(:n) = all
end subroutine

subroutine spindecay_get_weight_name(i, name, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: i
  character(*), intent(out) :: name
  integer, intent(out) :: istat
  character(:), allocatable :: whole
  name = ''
  if (.not. started(istat)) return
  call run%get_weight_name(i, whole, istat)
  if (istat == spindecay_ok) call check_room(len(whole) <= len(name), 'the name', istat)
  if (istat == spindecay_ok) name = whole
end subroutine

! The density matrix that SPINDECAY_FIND_SPIN_STATE has found, or a decay under `set write_density true`: its N parents'
! rows and numbers of states, with room for NMAX, and RHO(a, b) = <a|rho|b>, declared as COMPLEX*16 RHO(LDRHO, LDRHO).
subroutine spindecay_get_density(nmax, ldrho, n, irow, nstate, rho, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: nmax, ldrho
  integer, intent(out) :: n, istat
  integer, intent(inout) :: irow(*), nstate(*)
  complex(kind(1d0)), intent(inout) :: rho(ldrho, *)
  integer, allocatable :: rows(:), states(:)
  complex(kind(1d0)), allocatable :: matrix(:, :)
  n = 0
  if (.not. started(istat)) return
  call run%get_density(rows, states, matrix, istat)
  if (istat /= spindecay_ok) return
  call check_room(size(rows) <= nmax .and. size(matrix, 1) <= ldrho, 'the density matrix', istat)
  if (istat /= spindecay_ok) return
  n = size(rows)
  irow(:n) = rows
  nstate(:n) = states
  rho(:size(matrix, 1), :size(matrix, 1)) = matrix
end subroutine

! The cause of the last failure, padded or cut to the length of TEXT.
subroutine spindecay_message(text)
  use spindecay_f77_run
  implicit none
  character(*), intent(out) :: text
  text = ''
  if (allocated(run%message)) text = run%message
end subroutine

subroutine spindecay_write_summary(unit, istat)
  use spindecay_f77_run
  implicit none
  integer, intent(in) :: unit
  integer, intent(out) :: istat
  character(:), allocatable :: rest
  character(256) :: cause
  integer :: length, io
  if (started(istat)) call run%get_summary(rest, istat)
  do while (istat == spindecay_ok)
    length = index(rest, new_line(rest))
    if (length == 0) exit
    write (unit, '(a)', iostat=io, iomsg=cause) rest(:length - 1)
    if (io /= 0) then
      istat = spindecay_error_argument
      run%message = 'cannot write the summary: ' // trim(cause)
    end if
    rest = rest(length + 1:)
  end do
end subroutine
