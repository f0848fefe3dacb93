# Builds on its own against an installed kinflux, or as part of the project.
cmake_minimum_required(VERSION 3.18)
project(kinflux_examples LANGUAGES C)

if(NOT TARGET kinflux::kinflux)
  find_package(kinflux 1.0 REQUIRED)
endif()

add_executable(host host.c)
target_link_libraries(host PRIVATE kinflux::kinflux m)

add_executable(isothermal isothermal_main.c isothermal.c)
target_link_libraries(isothermal PRIVATE kinflux::kinflux m)

# A program that includes kinflux/petsc.h links with PETSc itself.
if(NOT TARGET PkgConfig::PETSC)
  find_package(PkgConfig)
  if(DEFINED ENV{PETSC_DIR})
    list(PREPEND CMAKE_PREFIX_PATH "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}" "$ENV{PETSC_DIR}")
  endif()
  if(PKG_CONFIG_FOUND)
    pkg_search_module(PETSC IMPORTED_TARGET PETSc petsc)
  endif()
endif()
if(TARGET PkgConfig::PETSC)
  add_executable(diffusion diffusion.c)
  target_link_libraries(diffusion PRIVATE kinflux::kinflux PkgConfig::PETSC m)
endif()
