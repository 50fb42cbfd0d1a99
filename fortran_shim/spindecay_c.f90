! The C functions of spindecay.h, as Fortran sees them, and the strings that pass between the two.
module spindecay_c
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    type(c_ptr) function c_version() bind(c, name='spindecay_version')
      import
    end function

    type(c_ptr) function c_last_error() bind(c, name='spindecay_last_error')
      import
    end function

    integer(c_int) function c_new_with_header(header, card, handle) bind(c, name='spindecay_new_with_header')
      import
      character(kind=c_char), intent(in) :: header(*), card(*)
      type(c_ptr), intent(inout) :: handle
    end function

    integer(c_int) function c_new_for_file(events, card, card_path, handle) bind(c, name='spindecay_new_for_file')
      import
      type(c_ptr), value :: events, card_path
      character(kind=c_char), intent(in) :: card(*)
      type(c_ptr), intent(inout) :: handle
    end function

    subroutine c_free(handle) bind(c, name='spindecay_free')
      import
      type(c_ptr), value :: handle
    end subroutine

    integer(c_int) function c_decay_hepeup(handle, hepeup, maxnup, factor) bind(c, name='spindecay_decay_hepeup')
      import
      type(c_ptr), value :: handle, hepeup
      integer(c_int), value :: maxnup
      real(c_double), intent(inout) :: factor
    end function

    integer(c_int) function c_decay_hepevt(handle, hepevt, nmxhep, real_bytes, weight, factor) &
        bind(c, name='spindecay_decay_hepevt')
      import
      type(c_ptr), value :: handle, hepevt
      integer(c_int), value :: nmxhep, real_bytes
      real(c_double), intent(inout) :: weight, factor
    end function

    integer(c_int) function c_set_heprup(handle, heprup, maxpup) bind(c, name='spindecay_set_heprup')
      import
      type(c_ptr), value :: handle, heprup
      integer(c_int), value :: maxpup
    end function

    integer(c_int) function c_decay_arrays(handle, count, capacity, pdg, status, mothers, colours, momenta, &
                                           spins, process_id, alpha_s, factor) &
        bind(c, name='spindecay_decay_arrays')
      import
      type(c_ptr), value :: handle
      integer(c_int), intent(inout) :: count, pdg(*), status(*), mothers(2, *), colours(2, *)
      integer(c_int), value :: capacity, process_id
      real(c_double), intent(inout) :: momenta(5, *), spins(*), factor
      real(c_double), value :: alpha_s
    end function

    integer(c_int) function c_load_hepeup(handle, hepeup, maxnup) bind(c, name='spindecay_load_hepeup')
      import
      type(c_ptr), value :: handle, hepeup
      integer(c_int), value :: maxnup
    end function

    integer(c_int) function c_load_hepevt(handle, hepevt, nmxhep, real_bytes) bind(c, name='spindecay_load_hepevt')
      import
      type(c_ptr), value :: handle, hepevt
      integer(c_int), value :: nmxhep, real_bytes
    end function

    integer(c_int) function c_weigh(handle, spin_weight, production) bind(c, name='spindecay_weigh')
      import
      type(c_ptr), value :: handle
      real(c_double), intent(inout) :: spin_weight, production
    end function

    integer(c_int) function c_reweight(handle) bind(c, name='spindecay_reweight')
      import
      type(c_ptr), value :: handle
    end function

    integer(c_int) function c_find_loaded_density(handle) bind(c, name='spindecay_find_loaded_density')
      import
      type(c_ptr), value :: handle
    end function

    integer(c_int) function c_set_group(handle, place) bind(c, name='spindecay_set_group')
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: place
    end function

    integer(c_int) function c_set_lifetimes(handle, count, lifetimes) bind(c, name='spindecay_set_lifetimes')
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: count
      real(c_double), intent(in) :: lifetimes(*)
    end function

    integer(c_int) function c_set_event_number(handle, number) bind(c, name='spindecay_set_event_number')
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), value :: number
    end function

    integer(c_int) function c_set_label(handle, label) bind(c, name='spindecay_set_label')
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: label
    end function

    integer(c_int) function c_set_g(handle, g) bind(c, name='spindecay_set_g')
      import
      type(c_ptr), value :: handle
      real(c_double), value :: g
    end function

    integer(c_int) function c_set_born(handle, count, pdg, momenta) bind(c, name='spindecay_set_born')
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: count
      integer(c_int), intent(in) :: pdg(*)
      real(c_double), intent(in) :: momenta(5, *)
    end function

    integer(c_int) function c_set_matrix_elements(handle, undecayed, decayed, context) &
        bind(c, name='spindecay_set_matrix_elements')
      import
      type(c_ptr), value :: handle, context
      type(c_funptr), value :: undecayed, decayed
    end function

    integer(c_int) function c_set_random(handle, random, context) bind(c, name='spindecay_set_random')
      import
      type(c_ptr), value :: handle, context
      type(c_funptr), value :: random
    end function

    integer(c_int) function c_count(handle, name, count) bind(c, name='spindecay_count')
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(inout) :: count
    end function

    integer(c_int) function c_parameter(handle, name, value) bind(c, name='spindecay_parameter')
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: value
    end function

    integer(c_int) function c_branching_factor(handle, count, pdg, factor) &
        bind(c, name='spindecay_branching_factor')
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: count
      integer(c_int), intent(in) :: pdg(*)
      real(c_double), intent(inout) :: factor
    end function

    integer(c_int) function c_summary(handle, summary) bind(c, name='spindecay_summary')
      import
      type(c_ptr), value :: handle
      type(c_ptr), intent(inout) :: summary
    end function

    integer(c_int) function c_new_remarks(handle, at_end, remarks) bind(c, name='spindecay_new_remarks')
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: at_end
      type(c_ptr), intent(inout) :: remarks
    end function

    integer(c_int) function c_weight_names(handle, names) bind(c, name='spindecay_weight_names')
      import
      type(c_ptr), value :: handle
      type(c_ptr), intent(inout) :: names
    end function

    integer(c_int) function c_weights(handle, count, ratios) bind(c, name='spindecay_weights')
      import
      type(c_ptr), value :: handle
      integer(c_int), intent(inout) :: count
      type(c_ptr), intent(inout) :: ratios
    end function

    integer(c_int) function c_weight_factor(handle, factor) bind(c, name='spindecay_weight_factor')
      import
      type(c_ptr), value :: handle
      real(c_double), intent(inout) :: factor
    end function

    integer(c_int) function c_weight_correction(handle, id, factor) bind(c, name='spindecay_weight_correction')
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: id(*)
      real(c_double), intent(inout) :: factor
    end function

    integer(c_int) function c_row_details(handle, count, origins, lifetimes) bind(c, name='spindecay_row_details')
      import
      type(c_ptr), value :: handle
      integer(c_int), intent(inout) :: count
      type(c_ptr), intent(inout) :: origins, lifetimes
    end function

    integer(c_int) function c_polarimeters(handle, count, vectors) bind(c, name='spindecay_polarimeters')
      import
      type(c_ptr), value :: handle
      integer(c_int), intent(inout) :: count
      type(c_ptr), intent(inout) :: vectors
    end function

    integer(c_int) function c_load_arrays(handle, count, pdg, status, mothers, momenta, spins, process_id, alpha_s) &
        bind(c, name='spindecay_load_arrays')
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: count, process_id
      integer(c_int), intent(in) :: pdg(*), status(*), mothers(2, *)
      real(c_double), intent(in) :: momenta(5, *), spins(*)
      real(c_double), value :: alpha_s
    end function

    integer(c_int) function c_find_density(handle, count, pdg, status, mothers, momenta, spins, process_id, alpha_s) &
        bind(c, name='spindecay_find_density')
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: count, process_id
      integer(c_int), intent(in) :: pdg(*), status(*), mothers(2, *)
      real(c_double), intent(in) :: momenta(5, *), spins(*)
      real(c_double), value :: alpha_s
    end function

    integer(c_int) function c_density(handle, parents, rows, states, matrix) bind(c, name='spindecay_density')
      import
      type(c_ptr), value :: handle
      integer(c_int), intent(inout) :: parents
      type(c_ptr), intent(inout) :: rows, states, matrix
    end function

    integer(c_size_t) function c_strlen(string) bind(c, name='strlen')
      import
      type(c_ptr), value :: string
    end function
  end interface

contains

  function to_c(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: to_c
    to_c = trim(text) // c_null_char
  end function

  ! `address` is null for a blank path, and otherwise that of `letters`.
  subroutine path_to_c(path, letters, address)
    character(*), intent(in) :: path
    character(kind=c_char), allocatable, target, intent(out) :: letters(:)
    type(c_ptr), intent(out) :: address
    allocate (letters(len_trim(path) + 1))
    letters(:) = transfer(to_c(path), letters)
    address = c_null_ptr
    if (len_trim(path) > 0) address = c_loc(letters)
  end subroutine

  ! A subroutine, since gfortran keeps the length of a function's result in a variable that threads share.
  subroutine from_c(string, text)
    type(c_ptr), intent(in) :: string
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    call c_f_pointer(string, letters, [c_strlen(string)])
    allocate (character(size(letters)) :: text)
    do i = 1, size(letters)
      text(i:i) = letters(i)
    end do
  end subroutine

end module
