# Gives ravine_formulas the integrator CVODE, if it is there. SUNDIALS' own package for CMake is not
# used, as it would ask for MPI.
option(RAVINE_SUNDIALS_WITH_MPI "Use SUNDIALS 7 even if that makes every formula load MPI" OFF)
set(RAVINE_HAS_SUNDIALS OFF CACHE INTERNAL "For the tests and the benchmark")

find_path(SUNDIALS_INCLUDE_DIR sundials/sundials_config.h)
find_library(CVODE_LIBRARY sundials_cvode)
set(settings "")
if(SUNDIALS_INCLUDE_DIR AND CVODE_LIBRARY)
  file(STRINGS ${SUNDIALS_INCLUDE_DIR}/sundials/sundials_config.h settings
       REGEX "^#define SUNDIALS_(VERSION_MAJOR|MPI_ENABLED) ")
endif()
if(NOT settings MATCHES "VERSION_MAJOR [67]")
  message(STATUS "SUNDIALS 6 or 7 was not found, so formulas cannot have an `ode`")
  return()
endif()

# Version 7 keeps its core apart. If that was built for MPI, even a serial program must load MPI,
# which is slow to load and installs signal handlers.
if(settings MATCHES "VERSION_MAJOR 7")
  if(settings MATCHES "MPI_ENABLED 1")
    if(NOT RAVINE_SUNDIALS_WITH_MPI)
      message(STATUS "This SUNDIALS needs MPI, so there is no `ode` without RAVINE_SUNDIALS_WITH_MPI")
      return()
    endif()
    find_package(MPI REQUIRED COMPONENTS C)
    target_link_libraries(ravine_formulas PRIVATE MPI::MPI_C)
    target_compile_definitions(ravine_formulas PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  endif()
  find_library(SUNDIALS_CORE_LIBRARY sundials_core REQUIRED)
  target_link_libraries(ravine_formulas PRIVATE ${SUNDIALS_CORE_LIBRARY})
endif()

target_include_directories(ravine_formulas SYSTEM PRIVATE ${SUNDIALS_INCLUDE_DIR})
target_link_libraries(ravine_formulas PRIVATE ${CVODE_LIBRARY})
target_compile_definitions(ravine_formulas PRIVATE RAVINE_SUNDIALS)
set(RAVINE_HAS_SUNDIALS ON CACHE INTERNAL "For the tests and the benchmark")
