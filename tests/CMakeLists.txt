pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
file(STRINGS environment environment REGEX "^[A-Z]")

function(add_unit_test name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "RANKS" "SOURCES;LINK;DEFINE")
  if(NOT ARG_SOURCES)
    set(ARG_SOURCES unit/test_${name}.c)
  endif()
  if(NOT ARG_RANKS)
    set(ARG_RANKS 1)
  endif()
  add_executable(test_${name} ${ARG_SOURCES})
  target_compile_definitions(test_${name} PRIVATE ${ARG_DEFINE})
  target_compile_options(test_${name} PRIVATE -O0)
  target_link_libraries(test_${name} PRIVATE ${ARG_LINK} PkgConfig::CMOCKA)
  add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ARG_RANKS} $<TARGET_FILE:test_${name}>)
  set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 300 ENVIRONMENT "${environment}")
endfunction()

foreach(reader formula table raster case)
  add_unit_test(${reader} LINK case)
endforeach()
add_unit_test(arithmetic LINK equations)
add_unit_test(exact LINK analysis)
add_unit_test(library LINK library)
add_unit_test(splits LINK library RANKS 6 SOURCES unit/test_splits.c ../examples/isothermal.c)

# The property tests, once for each equation and for each path of a user's.
function(add_physics_test name model)
  add_unit_test(${name} LINK equations SOURCES unit/test_physics.c ../examples/isothermal.c
                DEFINE EQUATION_HEADER="equations/${model}.h" COMPACT_CODE ${ARGN})
endfunction()

foreach(model ${KINFLUX_EQUATIONS} terrain)
  add_physics_test(${model} ${model})
endforeach()
add_physics_test(straight_path user USERS_PATH=KINFLUX_STRAIGHT_PATH)
add_physics_test(piecewise_path user USERS_PATH=KINFLUX_PIECEWISE_PATH)

add_subdirectory(fuzz)
add_subdirectory(slurm)

# program/test_NAME.py runs the program as a user does.
file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(file ${program_tests})
  string(REGEX REPLACE ".*/test_(.*)\\.py" "program_\\1" name ${file})
  add_test(NAME ${name} COMMAND ${KINFLUX_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES LABELS program ENVIRONMENT KINFLUX_BUILD=${PROJECT_BINARY_DIR})
endforeach()
