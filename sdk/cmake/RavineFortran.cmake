# ravine_add_fortran_module()
#
# Makes the target Ravine::fortran: the module `ravine`, compiled by this project's own Fortran
# compiler, since module files do not pass between compilers.
function(ravine_add_fortran_module)
  if(TARGET Ravine::fortran)
    return()
  endif()
  get_target_property(folder Ravine::ravine RAVINE_FORTRAN_DIR)
  set(modules ${CMAKE_CURRENT_BINARY_DIR}/ravine_modules)
  add_library(ravine_fortran STATIC ${folder}/ravine_c.f90 ${folder}/ravine.f90)
  add_library(Ravine::fortran ALIAS ravine_fortran)
  set_target_properties(ravine_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY ${modules} POSITION_INDEPENDENT_CODE ON)
  target_include_directories(ravine_fortran PUBLIC ${modules})
  target_link_libraries(ravine_fortran PUBLIC Ravine::ravine)
endfunction()
