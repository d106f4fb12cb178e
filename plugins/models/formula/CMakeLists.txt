ravine_bundle_plugin(${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(plugin-formula PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})

find_package(PkgConfig REQUIRED)
pkg_check_modules(WORKBOOKS IMPORTED_TARGET GLOBAL libzip pugixml)
if(WORKBOOKS_FOUND)
  target_link_libraries(plugin-formula PRIVATE PkgConfig::WORKBOOKS)
  target_compile_definitions(plugin-formula PRIVATE RAVINE_WORKBOOKS)
endif()

# The first three let the loops over lanes use vector instructions, and change no result: nothing
# here reads errno or the floating-point flags. The last decodes instructions with comparisons,
# which is twice as fast as an indirect jump where the system guards against speculation.
set_source_files_properties(engine/machine.cpp PROPERTIES
  COMPILE_OPTIONS "-fopenmp-simd;-fno-math-errno;-fno-trapping-math;-fno-jump-tables")
