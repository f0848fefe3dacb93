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
