! Decays each event of a driver that fills /HEPEUP/.
program example
  use spindecay
  implicit none
  integer, parameter :: maxnup = 500, maxpup = 100
  type(spindecay_decayer) :: decayer
  character(:), allocatable :: summary
  integer :: status, i
  external :: upinit, rdevnt, chkevt

  call upinit()
  call decayer%init('set mass_t 175; decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~', status)
  if (status == spindecay_ok) call decayer%set_heprup(maxpup, status)
  do i = 1, 1000
    call rdevnt()
    if (status == spindecay_ok) call decayer%decay_hepeup(maxnup, status)
    if (status /= spindecay_ok) then
      print '(a)', decayer%message
      error stop
    end if
    call chkevt()
  end do
  call decayer%get_summary(summary, status)
  print '(a)', summary
  call decayer%free()
end program
