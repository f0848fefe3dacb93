# A folder is a static library, and links only to folders above it.
function(add_folder name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c)
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC . ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

add_folder(common MPI::MPI_C m)
add_folder(equations common)
add_folder(kinetic equations)
add_folder(grid equations PkgConfig::PETSC)
add_folder(storage grid parallel_hdf5)
add_folder(data common parallel_hdf5 PkgConfig::MUPARSER)
add_folder(case data PkgConfig::YAML)
include(${PROJECT_SOURCE_DIR}/cmake/embed_cases.cmake)
embed_cases(case)
add_folder(solver kinetic storage case)
add_folder(analysis solver)
add_folder(output analysis)
add_folder(cli output)
add_folder(library solver)

add_equations(${KINFLUX_EQUATIONS})

add_library(libkinflux SHARED $<TARGET_OBJECTS:library> $<TARGET_OBJECTS:cli>)
target_link_libraries(libkinflux PUBLIC MPI::MPI_C PRIVATE output)
target_link_options(libkinflux PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/library/exports.map)
target_include_directories(libkinflux INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(libkinflux PROPERTIES OUTPUT_NAME kinflux EXPORT_NAME kinflux VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_library(kinflux::kinflux ALIAS libkinflux)

add_executable(kinflux main.c)
target_link_libraries(kinflux PRIVATE libkinflux)
set_target_properties(kinflux PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_subdirectory(plot)
add_subdirectory(study)
