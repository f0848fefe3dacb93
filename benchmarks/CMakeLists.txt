foreach(set ${instruction_sets})
  add_executable(roofline_${set} roofline.c)
  target_compile_options(roofline_${set} PRIVATE ${${set}_options})
  target_link_libraries(roofline_${set} PRIVATE common)
endforeach()

add_executable(bgk_kernel bgk_kernel.c)
target_link_libraries(bgk_kernel PRIVATE kinetic)
