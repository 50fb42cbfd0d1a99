add_run(installed_files "${CMAKE_CURRENT_SOURCE_DIR}/installed_files.sh"
        "${spindecay_pc_LIBDIR}" "${spindecay_command}")
