# All but the plugin's entry is a library, for other models that compile formulas.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/formula.cpp)
add_library(ravine_formulas STATIC ${sources})
target_include_directories(ravine_formulas PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(ravine_formulas PUBLIC ravine_numerics)
ravine_compile_by_folder(ravine_formulas)

ravine_add_plugin(formula TARGET plugin-formula SOURCES formula.cpp
                  MANIFEST ${CMAKE_CURRENT_SOURCE_DIR}/plugin.yaml FOLDER ${RAVINE_PLUGIN_DIR}/formula)
target_link_libraries(plugin-formula PRIVATE ravine_formulas)
add_dependencies(ravine_plugins plugin-formula)

find_package(PkgConfig REQUIRED)
pkg_check_modules(WORKBOOKS IMPORTED_TARGET GLOBAL libzip pugixml)
if(WORKBOOKS_FOUND)
  target_link_libraries(ravine_formulas PRIVATE PkgConfig::WORKBOOKS)
  target_compile_definitions(ravine_formulas PRIVATE RAVINE_WORKBOOKS)
endif()

include(sundials.cmake)

# Boost.Math is slow to compile, and seldom changes.
set_source_files_properties(engine/special_functions.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The first three let the loops over lanes use vector instructions, and change no result: nothing
# here reads errno or the floating-point flags. The last decodes instructions with comparisons,
# which is twice as fast as an indirect jump where the system guards against speculation.
set_source_files_properties(engine/machine.cpp PROPERTIES
  COMPILE_OPTIONS "-fopenmp-simd;-fno-math-errno;-fno-trapping-math;-fno-jump-tables")
