option(KINFLUX_FUZZ "Build the libFuzzer harnesses (needs clang)" OFF)
if(NOT KINFLUX_FUZZ)
  return()
endif()

# An instrumented copy of the readers, so that the rest of the build is left as it is.
get_target_property(data_sources data SOURCES)
get_target_property(case_sources case SOURCES)
add_library(fuzzed_input OBJECT ${data_sources} ${case_sources})
target_link_libraries(fuzzed_input PUBLIC catalogue)
target_compile_options(fuzzed_input PUBLIC -g -fsanitize=fuzzer-no-link,address,undefined
                                           -fno-sanitize-recover=all)
target_link_options(fuzzed_input PUBLIC -fsanitize=fuzzer,address,undefined)

foreach(reader case raster table)
  add_executable(fuzz_${reader} fuzz_${reader}.c)
  target_link_libraries(fuzz_${reader} PRIVATE fuzzed_input)
endforeach()
