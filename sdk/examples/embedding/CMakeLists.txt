add_executable(can-cpp can.cpp)
target_link_libraries(can-cpp PRIVATE Ravine::ravine)

add_executable(tour-cpp tour.cpp)
target_link_libraries(tour-cpp PRIVATE Ravine::ravine)

add_executable(can-c can.c)
target_link_libraries(can-c PRIVATE Ravine::ravine)

add_executable(rod-cpp rod.cpp)
target_link_libraries(rod-cpp PRIVATE Ravine::ravine)

add_executable(rod-c rod.c)
target_link_libraries(rod-c PRIVATE Ravine::ravine m)

if(CMAKE_Fortran_COMPILER)
  ravine_add_fortran_module()
  add_executable(can-fortran can.f90)
  target_link_libraries(can-fortran PRIVATE Ravine::fortran)
  add_executable(cells-fortran cells.f90)
  target_link_libraries(cells-fortran PRIVATE Ravine::fortran)
  add_executable(rod-fortran rod.f90)
  target_link_libraries(rod-fortran PRIVATE Ravine::fortran)
endif()
