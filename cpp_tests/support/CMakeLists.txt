# What stands in for a generator, and the checks that the programs share. It knows nothing of spindecay.
add_library(support STATIC les_houches.c physics.c)
target_include_directories(support PUBLIC .)
target_compile_options(support PRIVATE -O2)
target_link_libraries(support PUBLIC m)
