# The kinetic layer is generic: it is compiled against each header of src/equations, and its fused
# kernel once more for each instruction set.

set(instruction_sets baseline)
set(baseline_options -DLANES=2 -DINSTRUCTION_SET=BASELINE)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
  set(avx2_options -DLANES=4 -DINSTRUCTION_SET=AVX2 -mavx2 -mfma)
  set(avx512_options -DLANES=8 -DINSTRUCTION_SET=AVX512 -mavx512f -mavx512dq -mfma)
  if(CMAKE_C_COMPILER_ID STREQUAL GNU) # with 32 registers, interleaving the waves gains 5%
    list(APPEND avx512_options -mtune=icelake-server -fschedule-insns -fsched-pressure)
  endif()
endif()

# Compiles a source into a library, with options of its own.
function(add_variant library target source)
  add_library(${target} OBJECT ${source})
  target_link_libraries(${target} PRIVATE equations)
  target_compile_options(${target} PRIVATE -fno-trapping-math ${ARGN})
  target_sources(${library} PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

function(add_generic model source variant)
  add_variant(kinetic ${model}_${variant} kinetic/generic/${source} ${ARGN})
  target_compile_definitions(${model}_${variant} PRIVATE
    MODEL=${model} EQUATION_HEADER="equations/${model}.h")
endfunction()

function(add_bgk model set)
  set(inverse equations/inverse/${model}.h)
  add_generic(${model} bgk.c bgk_${set} ${ARGN})
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${inverse})
    target_compile_definitions(${model}_bgk_${set} PRIVATE INVERSE_HEADER="${inverse}")
  endif()
endfunction()

function(add_equations)
  foreach(model ${ARGN} terrain)
    add_generic(${model} reference.c reference)
    foreach(set ${instruction_sets})
      add_generic(${model} fused.c ${set} ${${set}_options})
      add_bgk(${model} ${set} ${${set}_options})
    endforeach()
  endforeach()

  # A user's number of fields is no constant, so its loops stay loops, and GCC cannot follow them.
  set(user_options -DCOMPACT_CODE -DBASELINE_ONLY -DINSTRUCTION_SET=BASELINE
 $<$<C_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_generic(user reference.c reference ${user_options})
  add_generic(user fused.c baseline ${user_options})
  add_bgk(user baseline ${user_options})

  list(TRANSFORM ARGN REPLACE "(.+)" "X(\\1)" OUTPUT_VARIABLE table)
  list(JOIN table " " table)
  target_compile_definitions(catalogue PRIVATE "BUILT_IN_MODELS=${table}")
endfunction()
