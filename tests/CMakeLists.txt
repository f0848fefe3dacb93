pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# unit/test_NAME.c, linked against the given folders.
function(add_unit_test name)
  add_executable(test_${name} unit/test_${name}.c)
  target_link_libraries(test_${name} PRIVATE ${ARGN} PkgConfig::CMOCKA)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endfunction()
add_unit_test(formula input)
add_unit_test(table input)
add_unit_test(raster input)
add_unit_test(case input)
add_subdirectory(fuzz)
add_unit_test(exact analysis)

# The property tests, once for each equation and for each path of a user's.
function(add_physics_test name model)
  add_executable(test_${name} unit/test_physics.c ../examples/isothermal.c)
  target_compile_definitions(test_${name} PRIVATE EQUATION_HEADER="equations/${model}.h" UNROLLED= ${ARGN})
  target_compile_options(test_${name} PRIVATE -O0)
  target_link_libraries(test_${name} PRIVATE equations PkgConfig::CMOCKA)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endfunction()

foreach(model ${KINFLUX_EQUATIONS} terrain)
  add_physics_test(${model} ${model})
endforeach()
add_physics_test(straight_path user USERS_PATH=KINFLUX_STRAIGHT_PATH)
add_physics_test(piecewise_path user USERS_PATH=KINFLUX_PIECEWISE_PATH)

# program/test_NAME.py runs the program as a user does.
file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(file ${program_tests})
  string(REGEX REPLACE ".*/test_(.*)\\.py" "program_\\1" name ${file})
  add_test(NAME ${name} COMMAND ${KINFLUX_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES LABELS program ENVIRONMENT KINFLUX_BUILD=${PROJECT_BINARY_DIR})
endforeach()
