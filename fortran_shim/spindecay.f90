! Spin-correlated decays for Fortran 2008. Each procedure does what the C function of its name does (spindecay.h).
! It sets `status` to spindecay_ok, or to a code that `message` then explains.
module spindecay
  use spindecay_c
  implicit none
  private

  integer, parameter, public :: spindecay_ok = 0, spindecay_error_null = 1, spindecay_error_argument = 2, &
    spindecay_error_count = 3, spindecay_error_no_room = 4, spindecay_error_layout = 5, spindecay_error_card = 6, &
    spindecay_error_not_finite = 7, spindecay_error_mother = 8, spindecay_error_no_hard_process = 9, &
    spindecay_error_kinematics = 10, spindecay_error_no_amplitude = 11, spindecay_error_limit = 12, &
    spindecay_error_callback = 13, spindecay_error_busy = 14, spindecay_error_internal = 15, &
    spindecay_error_file = 16
  integer, parameter, public :: spindecay_label_s = 1, spindecay_label_h = 2
  integer, parameter, public :: spindecay_group_none = 0, spindecay_group_first = 1, spindecay_group_later = 2

  public :: spindecay_matrix_element, spindecay_random, spindecay_get_version

  abstract interface
    function spindecay_matrix_element(count, pdg, mothers, momenta) result(squared)
      import
      integer(c_int), intent(in) :: count, pdg(count), mothers(2, count)
      real(c_double), intent(in) :: momenta(5, count)
      real(c_double) :: squared
    end function

    function spindecay_random() result(uniform)
      import
      real(c_double) :: uniform
    end function
  end interface

  type :: host_functions
    procedure(spindecay_matrix_element), pointer, nopass :: undecayed => null(), decayed => null()
    procedure(spindecay_random), pointer, nopass :: random => null()
  end type

  ! One run. A copy shares the original's handle, so only one of them may be freed.
  type, public :: spindecay_decayer
    private
    ! For the C functions.
    type(c_ptr), public :: handle = c_null_ptr
    ! The branching factor of the event last decayed.
    real(c_double), public :: branching_factor = 1
    ! The cause of the last failure.
    character(:), allocatable, public :: message
    type(host_functions), pointer :: host => null()
  contains
    procedure :: init, init_from_file, free
    procedure :: decay_hepeup, decay_hepevt, decay_arrays, set_heprup
    procedure :: set_event_number, set_label, set_g, set_born, set_group, set_lifetimes
    procedure :: load_hepeup, load_hepevt, load_arrays, weigh, reweight, find_loaded_density
    procedure :: set_matrix_elements, set_random
    procedure :: get_count, get_parameter, get_branching_factor, get_summary, get_new_remarks
    procedure :: get_weight_factor, get_weights, get_weight_name, get_weight_correction
    procedure :: get_lifetimes, get_polarimeters, find_density, get_density
  end type

contains

  subroutine spindecay_get_version(version)
    character(:), allocatable, intent(out) :: version
    call from_c(c_version(), version)
  end subroutine

  ! Starts a run from a card's text. On success it ends any earlier run. `header` is the text of a Les Houches header.
  ! In its place, `event_file` may name the Les Houches file itself.
  subroutine init(self, card, status, header, event_file)
    class(spindecay_decayer), intent(inout) :: self
    character(*), intent(in) :: card
    integer, intent(out) :: status
    character(*), intent(in), optional :: header, event_file
    call start_run(self, card, '', status, header, event_file)
  end subroutine

  subroutine init_from_file(self, path, status, header, event_file)
    class(spindecay_decayer), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out) :: status
    character(*), intent(in), optional :: header, event_file
    character(:), allocatable :: card
    call read_file(path, card, self%message)
    status = spindecay_error_card
    if (allocated(card)) call start_run(self, card, path, status, header, event_file)
  end subroutine

  ! A blank path stands for none.
  subroutine start_run(self, card, card_path, status, header, event_file)
    class(spindecay_decayer), intent(inout) :: self
    character(*), intent(in) :: card, card_path
    integer, intent(out) :: status
    character(*), intent(in), optional :: header, event_file
    character(kind=c_char), allocatable, target :: card_name(:), events_name(:)
    type(c_ptr) :: handle, card_pointer, events_pointer
    handle = c_null_ptr
    events_pointer = c_null_ptr
    if (present(event_file)) call path_to_c(event_file, events_name, events_pointer)
    call path_to_c(card_path, card_name, card_pointer)
    if (present(header) .and. .not. c_associated(events_pointer)) then
      call keep(self, c_new_with_header(to_c(header), to_c(card), handle), status)
    else
      call keep(self, c_new_for_file(events_pointer, to_c(card), card_pointer, handle), status)
    end if
    if (status /= spindecay_ok) return
    call self%free()
    self%handle = handle
    allocate (self%host)
  end subroutine

  ! Reads to the end, and not a stated size, which a pipe lacks. On failure `text` stays unallocated.
  subroutine read_file(path, text, message)
    character(*), intent(in) :: path
    character(:), allocatable, intent(out) :: text
    character(:), allocatable, intent(inout) :: message
    integer, parameter :: longest = 2**20
    character(:), allocatable :: buffer
    character(256) :: cause
    integer :: unit, io, length
    allocate (character(longest) :: buffer)
    length = 0
    open (newunit=unit, file=path, access='stream', action='read', status='old', iostat=io, iomsg=cause)
    if (io == 0) then
      cause = 'it is longer than 1 MiB'
      do length = 0, longest - 1
        read (unit, iostat=io, iomsg=cause) buffer(length + 1:length + 1)
        if (io /= 0) exit
      end do
      close (unit)
    end if
    if (is_iostat_end(io)) then
      ! C would end the card there.
      cause = 'it holds a zero byte; save it as UTF-8, not UTF-16'
      if (index(buffer(:length), c_null_char) == 0) text = buffer(:length)
    end if
    if (.not. allocated(text)) message = 'cannot read the card ' // trim(path) // ': ' // trim(cause)
  end subroutine

  subroutine free(self)
    class(spindecay_decayer), intent(inout) :: self
    call c_free(self%handle)
    self%handle = c_null_ptr
    if (associated(self%host)) deallocate (self%host)
  end subroutine

  ! Decays the event in the host's /HEPEUP/.
  subroutine decay_hepeup(self, maxnup, status)
    class(spindecay_decayer), intent(inout) :: self
    integer, intent(in) :: maxnup
    integer, intent(out) :: status
    ! Only the address counts: the linker keeps the largest declaration.
    real(c_double), target :: start
    common /hepeup/ start
    call keep(self, c_decay_hepeup(self%handle, c_loc(start), maxnup, self%branching_factor), status)
  end subroutine

  ! Decays the event in the host's /HEPEVT/, whose reals have 8 or 4 bytes.
  subroutine decay_hepevt(self, nmxhep, real_bytes, status, weight)
    class(spindecay_decayer), intent(inout) :: self
    integer, intent(in) :: nmxhep, real_bytes
    integer, intent(out) :: status
    real(c_double), intent(inout), optional :: weight
    real(c_double) :: scale
    ! Declared as far as NHEP, which is then 0 in a host without the block.
    real(c_double), target :: start
    common /hepevt/ start
    scale = 1
    call keep(self, c_decay_hepevt(self%handle, c_loc(start), nmxhep, real_bytes, scale, self%branching_factor), &
              status)
    if (present(weight)) weight = weight * scale
  end subroutine

  ! Keeps the cross sections in the host's /HEPRUP/ in step with decay_hepeup.
  subroutine set_heprup(self, maxpup, status)
    class(spindecay_decayer), intent(inout) :: self
    integer, intent(in) :: maxpup
    integer, intent(out) :: status
    ! Declared as far as NPRUP, which is then 0 in a host without the block.
    real(c_double), target :: start(6)
    common /heprup/ start
    call keep(self, c_set_heprup(self%handle, c_loc(start), maxpup), status)
  end subroutine

  ! The capacity is that of the shortest array.
  subroutine decay_arrays(self, count, pdg, statuses, mothers, colours, momenta, spins, status, process_id, alpha_s)
    class(spindecay_decayer), intent(inout) :: self
    integer(c_int), intent(inout) :: count, pdg(:), statuses(:), mothers(:, :), colours(:, :)
    real(c_double), intent(inout) :: momenta(:, :), spins(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: process_id
    real(c_double), intent(in), optional :: alpha_s
    integer(c_int) :: capacity, id
    real(c_double) :: coupling
    if (any([size(mothers, 1), size(colours, 1), size(momenta, 1)] /= [2, 2, 5])) then
      status = spindecay_error_argument
      self%message = 'the first dimension of mothers and colours must be 2, and that of momenta 5'
      return
    end if
    capacity = min(size(pdg), size(statuses), size(mothers, 2), size(colours, 2), size(momenta, 2), size(spins))
    id = 0
    if (present(process_id)) id = process_id
    coupling = 0
    if (present(alpha_s)) coupling = alpha_s
    call keep(self, c_decay_arrays(self%handle, count, capacity, pdg, statuses, mothers, colours, momenta, spins, &
                                   id, coupling, self%branching_factor), status)
  end subroutine

  ! Takes the event in the host's /HEPEUP/ in hand, decayed or not, for weigh and its like.
  subroutine load_hepeup(self, maxnup, status)
    class(spindecay_decayer), intent(inout) :: self
    integer, intent(in) :: maxnup
    integer, intent(out) :: status
    real(c_double), target :: start
    common /hepeup/ start
    call keep(self, c_load_hepeup(self%handle, c_loc(start), maxnup), status)
  end subroutine

  subroutine load_hepevt(self, nmxhep, real_bytes, status)
    class(spindecay_decayer), intent(inout) :: self
    integer, intent(in) :: nmxhep, real_bytes
    integer, intent(out) :: status
    real(c_double), target :: start
    common /hepevt/ start
    call keep(self, c_load_hepevt(self%handle, c_loc(start), nmxhep, real_bytes), status)
  end subroutine

  subroutine load_arrays(self, count, pdg, statuses, mothers, momenta, spins, status, process_id, alpha_s)
    class(spindecay_decayer), intent(inout) :: self
    integer(c_int), intent(in) :: count, pdg(count), statuses(count), mothers(2, count)
    real(c_double), intent(in) :: momenta(5, count), spins(count)
    integer, intent(out) :: status
    integer, intent(in), optional :: process_id
    real(c_double), intent(in), optional :: alpha_s
    call hand_over_arrays(self, c_load_arrays, count, pdg, statuses, mothers, momenta, spins, status, process_id, alpha_s)
  end subroutine

  subroutine hand_over_arrays(self, c_function, count, pdg, statuses, mothers, momenta, spins, status, process_id, alpha_s)
    class(spindecay_decayer), intent(inout) :: self
    procedure(c_load_arrays) :: c_function
    integer(c_int), intent(in) :: count, pdg(count), statuses(count), mothers(2, count)
    real(c_double), intent(in) :: momenta(5, count), spins(count)
    integer, intent(out) :: status
    integer, intent(in), optional :: process_id
    real(c_double), intent(in), optional :: alpha_s
    integer(c_int) :: id
    real(c_double) :: coupling
    id = 0
    if (present(process_id)) id = process_id
    coupling = 0
    if (present(alpha_s)) coupling = alpha_s
    call keep(self, c_function(self%handle, count, pdg, statuses, mothers, momenta, spins, id, coupling), status)
  end subroutine

  subroutine weigh(self, spin_weight, production, status)
    class(spindecay_decayer), intent(inout) :: self
    real(c_double), intent(out) :: spin_weight, production
    integer, intent(out) :: status
    spin_weight = 0
    production = 0
    call keep(self, c_weigh(self%handle, spin_weight, production), status)
  end subroutine

  subroutine reweight(self, status)
    class(spindecay_decayer), intent(inout) :: self
    integer, intent(out) :: status
    call keep(self, c_reweight(self%handle), status)
  end subroutine

  subroutine find_loaded_density(self, status)
    class(spindecay_decayer), intent(inout) :: self
    integer, intent(out) :: status
    call keep(self, c_find_loaded_density(self%handle), status)
  end subroutine

  subroutine set_group(self, place, status)
    class(spindecay_decayer), intent(inout) :: self
    integer, intent(in) :: place
    integer, intent(out) :: status
    call keep(self, c_set_group(self%handle, place), status)
  end subroutine

  subroutine set_lifetimes(self, lifetimes, status)
    class(spindecay_decayer), intent(inout) :: self
    real(c_double), intent(in) :: lifetimes(:)
    integer, intent(out) :: status
    call keep(self, c_set_lifetimes(self%handle, size(lifetimes), lifetimes), status)
  end subroutine

  subroutine set_event_number(self, number, status)
    class(spindecay_decayer), intent(inout) :: self
    integer(c_int64_t), intent(in) :: number
    integer, intent(out) :: status
    call keep(self, c_set_event_number(self%handle, number), status)
  end subroutine

  subroutine set_label(self, label, status)
    class(spindecay_decayer), intent(inout) :: self
    integer, intent(in) :: label
    integer, intent(out) :: status
    call keep(self, c_set_label(self%handle, label), status)
  end subroutine

  subroutine set_g(self, g, status)
    class(spindecay_decayer), intent(inout) :: self
    real(c_double), intent(in) :: g
    integer, intent(out) :: status
    call keep(self, c_set_g(self%handle, g), status)
  end subroutine

  subroutine set_born(self, count, pdg, momenta, status)
    class(spindecay_decayer), intent(inout) :: self
    integer(c_int), intent(in) :: count, pdg(count)
    real(c_double), intent(in) :: momenta(5, count)
    integer, intent(out) :: status
    call keep(self, c_set_born(self%handle, count, pdg, momenta), status)
  end subroutine

  subroutine set_matrix_elements(self, undecayed, decayed, status)
    class(spindecay_decayer), intent(inout) :: self
    procedure(spindecay_matrix_element) :: undecayed, decayed
    integer, intent(out) :: status
    call keep(self, c_set_matrix_elements(self%handle, c_funloc(call_undecayed), c_funloc(call_decayed), &
                                          context_of(self)), status)
    if (status /= spindecay_ok) return
    self%host%undecayed => undecayed
    self%host%decayed => decayed
  end subroutine

  subroutine set_random(self, random, status)
    class(spindecay_decayer), intent(inout) :: self
    procedure(spindecay_random) :: random
    integer, intent(out) :: status
    call keep(self, c_set_random(self%handle, c_funloc(call_random), context_of(self)), status)
    if (status == spindecay_ok) self%host%random => random
  end subroutine

  subroutine get_count(self, name, count, status)
    class(spindecay_decayer), intent(inout) :: self
    character(*), intent(in) :: name
    integer(c_int64_t), intent(out) :: count
    integer, intent(out) :: status
    count = 0
    call keep(self, c_count(self%handle, to_c(name), count), status)
  end subroutine

  subroutine get_parameter(self, name, value, status)
    class(spindecay_decayer), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    integer, intent(out) :: status
    value = 0
    call keep(self, c_parameter(self%handle, to_c(name), value), status)
  end subroutine

  subroutine get_branching_factor(self, pdg, factor, status)
    class(spindecay_decayer), intent(inout) :: self
    integer(c_int), intent(in) :: pdg(:)
    real(c_double), intent(out) :: factor
    integer, intent(out) :: status
    factor = 1
    call keep(self, c_branching_factor(self%handle, size(pdg), pdg, factor), status)
  end subroutine

  subroutine get_summary(self, summary, status)
    class(spindecay_decayer), intent(inout) :: self
    character(:), allocatable, intent(out) :: summary
    integer, intent(out) :: status
    type(c_ptr) :: text
    text = c_null_ptr
    summary = ''
    call keep(self, c_summary(self%handle, text), status)
    if (status == spindecay_ok) call from_c(text, summary)
  end subroutine

  subroutine get_new_remarks(self, at_end, remarks, status)
    class(spindecay_decayer), intent(inout) :: self
    logical, intent(in) :: at_end
    character(:), allocatable, intent(out) :: remarks
    integer, intent(out) :: status
    type(c_ptr) :: text
    text = c_null_ptr
    remarks = ''
    call keep(self, c_new_remarks(self%handle, merge(1, 0, at_end), text), status)
    if (status == spindecay_ok) call from_c(text, remarks)
  end subroutine

  subroutine get_weight_factor(self, factor, status)
    class(spindecay_decayer), intent(inout) :: self
    real(c_double), intent(out) :: factor
    integer, intent(out) :: status
    factor = 1
    call keep(self, c_weight_factor(self%handle, factor), status)
  end subroutine

  subroutine get_weights(self, ratios, status)
    class(spindecay_decayer), intent(inout) :: self
    real(c_double), allocatable, intent(out) :: ratios(:)
    integer, intent(out) :: status
    integer(c_int) :: count
    type(c_ptr) :: values
    count = 0
    values = c_null_ptr
    call keep(self, c_weights(self%handle, count, values), status)
    call copy_reals(values, count, ratios)
  end subroutine

  ! The name of the weight with this number, counted from 1.
  subroutine get_weight_name(self, number, name, status)
    class(spindecay_decayer), intent(inout) :: self
    integer, intent(in) :: number
    character(:), allocatable, intent(out) :: name
    integer, intent(out) :: status
    character(:), allocatable :: lines
    type(c_ptr) :: text
    integer :: start, i
    text = c_null_ptr
    name = ''
    call keep(self, c_weight_names(self%handle, text), status)
    if (status /= spindecay_ok) return
    call from_c(text, lines)
    start = 1
    do i = 2, min(number, len(lines))
      start = start + index(lines(start:), c_new_line)
    end do
    if (number >= 1) name = lines(start:start + index(lines(start:), c_new_line) - 2)
    if (len(name) > 0) return
    status = spindecay_error_argument
    self%message = 'there is no weight with that number'
  end subroutine

  subroutine get_weight_correction(self, id, factor, status)
    class(spindecay_decayer), intent(inout) :: self
    character(*), intent(in) :: id
    real(c_double), intent(out) :: factor
    integer, intent(out) :: status
    factor = 1
    call keep(self, c_weight_correction(self%handle, to_c(id), factor), status)
  end subroutine

  ! The proper lifetime in mm of each row that was just written.
  subroutine get_lifetimes(self, lifetimes, status)
    class(spindecay_decayer), intent(inout) :: self
    real(c_double), allocatable, intent(out) :: lifetimes(:)
    integer, intent(out) :: status
    integer(c_int) :: count
    type(c_ptr) :: origins, values
    count = 0
    origins = c_null_ptr
    values = c_null_ptr
    call keep(self, c_row_details(self%handle, count, origins, values), status)
    call copy_reals(values, count, lifetimes)
  end subroutine

  ! For each row that was just written or loaded: a decayed tau's polarimeter vector, and else zero.
  subroutine get_polarimeters(self, vectors, status)
    class(spindecay_decayer), intent(inout) :: self
    real(c_double), allocatable, intent(out) :: vectors(:, :)
    integer, intent(out) :: status
    real(c_double), allocatable :: components(:)
    integer(c_int) :: count
    type(c_ptr) :: values
    count = 0
    values = c_null_ptr
    call keep(self, c_polarimeters(self%handle, count, values), status)
    call copy_reals(values, 3 * count, components)
    vectors = reshape(components, [3, int(count)])
  end subroutine

  subroutine find_density(self, count, pdg, statuses, mothers, momenta, spins, status, process_id, alpha_s)
    class(spindecay_decayer), intent(inout) :: self
    integer(c_int), intent(in) :: count, pdg(count), statuses(count), mothers(2, count)
    real(c_double), intent(in) :: momenta(5, count), spins(count)
    integer, intent(out) :: status
    integer, intent(in), optional :: process_id
    real(c_double), intent(in), optional :: alpha_s
    call hand_over_arrays(self, c_find_density, count, pdg, statuses, mothers, momenta, spins, status, process_id, alpha_s)
  end subroutine

  ! matrix(a, b) is <a|rho|b>. On failure the arrays stay unallocated.
  subroutine get_density(self, rows, states, matrix, status)
    class(spindecay_decayer), intent(inout) :: self
    integer(c_int), allocatable, intent(out) :: rows(:), states(:)
    complex(c_double_complex), allocatable, intent(out) :: matrix(:, :)
    integer, intent(out) :: status
    integer(c_int) :: parents
    integer(c_int), pointer :: integers(:)
    complex(c_double_complex), pointer :: entries(:, :)
    type(c_ptr) :: arrays(3)
    parents = 0
    arrays = c_null_ptr
    call keep(self, c_density(self%handle, parents, arrays(1), arrays(2), arrays(3)), status)
    if (status /= spindecay_ok) return
    call c_f_pointer(arrays(1), integers, [parents])
    allocate (rows(parents), source=integers)
    call c_f_pointer(arrays(2), integers, [parents])
    allocate (states(parents), source=integers)
    call c_f_pointer(arrays(3), entries, [product(states), product(states)])
    allocate (matrix(size(entries, 1), size(entries, 1)))
    matrix(:, :) = transpose(entries)
  end subroutine

  subroutine copy_reals(start, count, copy)
    type(c_ptr), intent(in) :: start
    integer(c_int), intent(in) :: count
    real(c_double), allocatable, intent(out) :: copy(:)
    real(c_double), pointer :: values(:)
    allocate (copy(count))
    if (count == 0) return
    call c_f_pointer(start, values, [count])
    copy(:) = values
  end subroutine

  ! Keeps the status of a C function, and its message if it failed.
  subroutine keep(self, returned, status)
    class(spindecay_decayer), intent(inout) :: self
    integer(c_int), intent(in) :: returned
    integer, intent(out) :: status
    status = returned
    if (status /= spindecay_ok) call from_c(c_last_error(), self%message)
  end subroutine

  type(c_ptr) function context_of(self)
    class(spindecay_decayer), intent(in) :: self
    context_of = c_null_ptr
    if (associated(self%host)) context_of = c_loc(self%host)
  end function

  real(c_double) function call_undecayed(count, pdg, mothers, momenta, context) &
      bind(c, name='spindecay_fortran_undecayed')
    integer(c_int), value :: count
    integer(c_int), intent(in) :: pdg(count), mothers(2, count)
    real(c_double), intent(in) :: momenta(5, count)
    type(c_ptr), value :: context
    type(host_functions), pointer :: host
    call c_f_pointer(context, host)
    call_undecayed = host%undecayed(count, pdg, mothers, momenta)
  end function

  real(c_double) function call_decayed(count, pdg, mothers, momenta, context) &
      bind(c, name='spindecay_fortran_decayed')
    integer(c_int), value :: count
    integer(c_int), intent(in) :: pdg(count), mothers(2, count)
    real(c_double), intent(in) :: momenta(5, count)
    type(c_ptr), value :: context
    type(host_functions), pointer :: host
    call c_f_pointer(context, host)
    call_decayed = host%decayed(count, pdg, mothers, momenta)
  end function

  real(c_double) function call_random(context) bind(c, name='spindecay_fortran_random')
    type(c_ptr), value :: context
    type(host_functions), pointer :: host
    call c_f_pointer(context, host)
    call_random = host%random()
  end function

end module
