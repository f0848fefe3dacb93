cmake_minimum_required(VERSION 3.18)
project(kinflux VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Entropy stable vector-kinetic solver for hyperbolic conservation laws")

# The table of equations: each is a header in src/equations.
set(KINFLUX_EQUATIONS advection burgers shallow_water euler)

option(KINFLUX_WERROR "Treat warnings as errors" OFF)
option(KINFLUX_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(KINFLUX_GDAL "Read and write the formats of GDAL, if it is found" ON)
option(BUILD_TESTING "Build the tests" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # so that an installed kinflux finds a cluster's libraries

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/kernels.cmake)

add_compile_definitions(_XOPEN_SOURCE=700 _DEFAULT_SOURCE KINFLUX_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wshadow -fno-math-errno -ffp-contract=off $<$<BOOL:${KINFLUX_WERROR}>:-Werror>)
if(KINFLUX_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1 -O1)
  add_compile_definitions(COMPACT_CODE)
  add_link_options(-fsanitize=address,undefined)
  add_library(leaks_of_mpi OBJECT tests/leaks_of_mpi.c)
  target_link_libraries(leaks_of_mpi PUBLIC MPI::MPI_C)
  link_libraries($<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:$<TARGET_OBJECTS:leaks_of_mpi>>)
endif()

add_subdirectory(src)
add_subdirectory(benchmarks)
include(cmake/install.cmake)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
