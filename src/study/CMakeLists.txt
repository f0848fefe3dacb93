configure_file(scale.py ${PROJECT_BINARY_DIR}/kinflux-scale COPYONLY)
install(PROGRAMS scale.py TYPE BIN RENAME kinflux-scale)

# Where -sbatch finds the job scripts of a build tree.
if(NOT PROJECT_BINARY_DIR STREQUAL PROJECT_SOURCE_DIR)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/jobscripts ${PROJECT_BINARY_DIR}/jobscripts SYMBOLIC)
endif()
