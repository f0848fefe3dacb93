# find_package(kinflux) gives the target kinflux::kinflux. The project must enable C.
include(CMakeFindDependencyMacro)
find_dependency(MPI COMPONENTS C)
include(${CMAKE_CURRENT_LIST_DIR}/kinflux-targets.cmake)
