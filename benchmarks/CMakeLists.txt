foreach(set ${instruction_sets})
  add_executable(bandwidth_${set} bandwidth.c)
  target_compile_options(bandwidth_${set} PRIVATE ${${set}_options})
  target_link_libraries(bandwidth_${set} PRIVATE common)
endforeach()

add_executable(bgk_kernel bgk_kernel.c)
target_link_libraries(bgk_kernel PRIVATE kinetic)
