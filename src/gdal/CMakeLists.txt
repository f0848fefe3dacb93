# The module lies at the same path from the library in the build tree and in an installed one.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(gdal_module MODULE ${sources} ../data/file_report.c ../data/number.c ../data/words.c)
target_include_directories(gdal_module PRIVATE .. ${MPI_C_INCLUDE_DIRS})
target_link_libraries(gdal_module PRIVATE PkgConfig::GDAL m)
target_link_options(gdal_module PRIVATE $<$<NOT:$<BOOL:${KINFLUX_SANITIZE}>>:LINKER:--no-undefined>)
set(folder kinflux-${PROJECT_VERSION})
set_target_properties(gdal_module PROPERTIES PREFIX "" OUTPUT_NAME gdal
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
install(TARGETS gdal_module LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/${folder})
add_dependencies(data gdal_module)
target_compile_definitions(data PRIVATE GDAL_MODULE="${folder}/gdal${CMAKE_SHARED_MODULE_SUFFIX}")
