# The build tree has its own copy of the Python files, so that it needs no checkout.
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} plot.py kinflux_plot/*.py)
set(installed_dir ${CMAKE_INSTALL_DATADIR}/kinflux/python)
foreach(module ${modules})
  configure_file(${module} ${PROJECT_BINARY_DIR}/python/${module} COPYONLY)
  get_filename_component(folder ${module} DIRECTORY)
  install(FILES ${module} DESTINATION ${installed_dir}/${folder})
endforeach()

set(launcher_to_modules python)
configure_file(launcher.sh ${PROJECT_BINARY_DIR}/kinflux-plot @ONLY)

file(RELATIVE_PATH launcher_to_modules ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_DATADIR}/kinflux/python)
configure_file(launcher.sh installed/kinflux-plot @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/kinflux-plot TYPE BIN)
