# The kinetic layer is generic: it is compiled against each header of src/equations, and its fused
# kernel once more for each instruction set.

# Compiles one generic source for one model into the library `kinetic`.
function(add_generic model source variant)
  cmake_parse_arguments(PARSE_ARGV 3 ARG "" "" "DEFINE;OPTIONS")
  set(target ${model}_${variant})
  add_library(${target} OBJECT kinetic/generic/${source})
  target_link_libraries(${target} PRIVATE equations)
  target_compile_definitions(${target} PRIVATE
    MODEL=${model} EQUATION_HEADER="equations/${model}.h" INSTRUCTION_SET=${variant} ${ARG_DEFINE})
  target_compile_options(${target} PRIVATE -fno-trapping-math ${ARG_OPTIONS})
  target_sources(kinetic PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

function(add_model model)
  if(model STREQUAL user)
    # Its number of fields is not a constant, so loops stay loops and GCC cannot follow them.
    set(quiet $<$<C_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
    add_generic(${model} reference.c reference DEFINE UNROLLED= OPTIONS ${quiet})
    add_generic(${model} fused.c baseline DEFINE UNROLLED= OPTIONS ${quiet})
    return()
  endif()
  add_generic(${model} fused.c baseline DEFINE LANES=2)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    add_generic(${model} reference.c reference DEFINE WITH_AVX)
    add_generic(${model} fused.c avx2 DEFINE LANES=4 OPTIONS -mavx2 -mfma)
    add_generic(${model} fused.c avx512 DEFINE LANES=8
                OPTIONS -mavx512f -mavx512dq -mfma)
  else()
    add_generic(${model} reference.c reference)
  endif()
endfunction()

function(add_equations)
  foreach(model ${ARGN} terrain user)
    add_model(${model})
  endforeach()
  list(TRANSFORM ARGN REPLACE "(.+)" "X(\\1)" OUTPUT_VARIABLE table)
  list(JOIN table " " table)
  target_compile_definitions(kinetic PRIVATE "BUILT_IN_MODELS=${table}")
endfunction()
