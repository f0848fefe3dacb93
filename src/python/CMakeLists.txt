# The package, and the commands that start it. Each finds the others by a relative path, so that a
# tree can be moved. The build tree has its own copy, so that it needs no checkout.
set(KINFLUX_INSTALL_PYTHONDIR lib/python3/dist-packages CACHE STRING
    "Where the Python package goes, under the prefix")
get_filename_component(packages ${KINFLUX_INSTALL_PYTHONDIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})

file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} kinflux/*.py kinflux/py.typed)
list(REMOVE_ITEM modules kinflux/built.py)
foreach(module ${modules})
  configure_file(${module} ${PROJECT_BINARY_DIR}/python/${module} COPYONLY)
  get_filename_component(folder ${module} DIRECTORY)
  install(FILES ${module} DESTINATION ${KINFLUX_INSTALL_PYTHONDIR}/${folder})
endforeach()

set(library libkinflux${CMAKE_SHARED_LIBRARY_SUFFIX}.${PROJECT_VERSION_MAJOR})
set(package_to_library ../../${library})
configure_file(kinflux/built.py ${PROJECT_BINARY_DIR}/python/kinflux/built.py @ONLY)
file(RELATIVE_PATH package_to_library ${packages}/kinflux ${CMAKE_INSTALL_FULL_LIBDIR}/${library})
configure_file(kinflux/built.py installed/built.py @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed/built.py DESTINATION ${KINFLUX_INSTALL_PYTHONDIR}/kinflux)

file(RELATIVE_PATH installed_place ${CMAKE_INSTALL_FULL_BINDIR} ${packages})
foreach(command kinflux-plot kinflux-scale)
  set(package_places python ${PROJECT_BINARY_DIR}/python)
  configure_file(${command}.in ${PROJECT_BINARY_DIR}/${command} @ONLY)
  set(package_places ${installed_place})
  configure_file(${command}.in installed/${command} @ONLY)
  install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/${command} TYPE BIN)
endforeach()

# Where -sbatch finds the job scripts of a build tree.
if(NOT PROJECT_BINARY_DIR STREQUAL PROJECT_SOURCE_DIR)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/jobscripts ${PROJECT_BINARY_DIR}/jobscripts SYMBOLIC)
endif()
