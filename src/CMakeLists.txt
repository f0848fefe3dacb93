# A folder is a static library, and links only to folders above it.
function(add_folder name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c)
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC . ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

add_folder(common MPI::MPI_C m)
add_folder(input common parallel_hdf5 PkgConfig::YAML PkgConfig::MUPARSER)
include(${PROJECT_SOURCE_DIR}/cmake/embed_cases.cmake)
embed_cases(input)
add_folder(analysis input)
