! With the linker's --wrap=upevnt_, the shower's calls to UPEVNT come here, so a driver needs no edit.
! It has a file of its own because __real_upevnt_ exists only under that option.
subroutine spindecay_wrap_upevnt() bind(c, name='__wrap_upevnt_')
  implicit none
  interface
    subroutine hosts_upevnt() bind(c, name='__real_upevnt_')
    end subroutine

    subroutine spindecay_upevnt()
    end subroutine
  end interface
  call hosts_upevnt()
  call spindecay_upevnt()
end subroutine
