# One program for each interface. python/tests/test_hosts.py runs them on the same events, and compares them.
add_library(exchange STATIC exchange.c)
target_link_libraries(exchange PUBLIC support)

function(add_host name source library)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE exchange ${library})
endfunction()

add_host(host_c host.c spindecay::spindecay)
add_host(host_cpp host.cpp spindecay::spindecay)
add_host(host_fortran77 host77.f spindecay::fortran)
add_host(host_fortran2008 host2008.f90 spindecay::fortran)
