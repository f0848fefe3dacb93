# A folder is a static library, and links only to folders above it. A file NAME_lanes.c is compiled
# once for each instruction set.
function(add_folder name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c)
  file(GLOB vector_sources CONFIGURE_DEPENDS ${name}/*_lanes.c)
  list(FILTER sources EXCLUDE REGEX "_lanes.c$")
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC .)
  # This honours `omp simd`, with no threads. It is a hint, so a loop that stays scalar is no fault.
  target_compile_options(${name} PRIVATE -fopenmp-simd $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
  target_link_libraries(${name} PUBLIC ${ARGN})
  foreach(source ${vector_sources})
    get_filename_component(stem ${source} NAME_WE)
    foreach(set ${instruction_sets})
      add_variant(${name} ${stem}_${set} ${source} ${${set}_options})
    endforeach()
  endforeach()
endfunction()

add_folder(common MPI::MPI_C m)
add_folder(storage common parallel_hdf5)
add_folder(data storage PkgConfig::MUPARSER ${CMAKE_DL_LIBS})
if(KINFLUX_GDAL AND GDAL_FOUND)
  add_subdirectory(gdal)
else()
  file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/kinflux-${PROJECT_VERSION}) # the module of an earlier build
endif()
add_folder(equations common)
add_folder(kinetic equations)
add_folder(grid data kinetic PkgConfig::PETSC)
add_folder(case grid PkgConfig::YAML)
add_folder(solver case)
add_folder(steppers solver)
add_folder(analysis solver)
add_folder(output analysis)
add_folder(water output)
add_folder(catalogue steppers water)
add_folder(cli catalogue)
add_folder(library cli)
target_include_directories(library PUBLIC ${PROJECT_SOURCE_DIR}/include)

include(${PROJECT_SOURCE_DIR}/cmake/embed_cases.cmake)
embed_cases(case)
add_equations(${KINFLUX_EQUATIONS})

add_library(libkinflux SHARED $<TARGET_OBJECTS:library>)
target_link_libraries(libkinflux PUBLIC MPI::MPI_C PRIVATE cli)
target_link_options(libkinflux PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/library/exports.map)
target_include_directories(libkinflux INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(libkinflux PROPERTIES OUTPUT_NAME kinflux EXPORT_NAME kinflux VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_library(kinflux::kinflux ALIAS libkinflux)

add_executable(kinflux main.c)
target_link_libraries(kinflux PRIVATE libkinflux)
set_target_properties(kinflux PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_subdirectory(python)
