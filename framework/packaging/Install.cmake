# Installation. The tree has one layout wherever it is put, and each part finds the others by a
# relative path, so it can be moved.
include(CMakePackageConfigHelpers)

set(package_dir lib/cmake/Ravine)
set_target_properties(ravine_host PROPERTIES RAVINE_FORTRAN_DIR ${PROJECT_SOURCE_DIR}/framework/fortran)
set_target_properties(ravine PROPERTIES INSTALL_RPATH "$ORIGIN/../lib" BUILD_WITH_INSTALL_RPATH ON)
set_target_properties(ravine ravine_host PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
add_executable(Ravine::program ALIAS ravine)
if(NOT PROJECT_IS_TOP_LEVEL)
  add_dependencies(ravine_host ravine_plugins)  # Whoever links the library wants to run it.
endif()

function(ravine_write_package folder sdk_headers host_headers fortran_sources helpers)
  get_target_property(soversion ravine_host SOVERSION)
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/RavineConfig.cmake.in
                 ${folder}/RavineConfig.cmake @ONLY)
  write_basic_package_version_file(${folder}/RavineConfigVersion.cmake COMPATIBILITY SameMajorVersion)
endfunction()

# The build tree is a package too, so that a plugin can be built before anything is installed.
ravine_write_package(${PROJECT_BINARY_DIR}/${package_dir}
  ${PROJECT_SOURCE_DIR}/sdk/include ${PROJECT_SOURCE_DIR}/framework/include
  ${PROJECT_SOURCE_DIR}/framework/fortran ${PROJECT_SOURCE_DIR}/sdk/cmake)

set(staged ${CMAKE_CURRENT_BINARY_DIR}/to-install)
ravine_write_package(${staged}
  [[${_ravine_prefix}/include]] [[${_ravine_prefix}/include]]
  [[${_ravine_prefix}/share/ravine/fortran]] [[${CMAKE_CURRENT_LIST_DIR}]])
configure_file(${CMAKE_CURRENT_LIST_DIR}/ravine.pc.in ${staged}/ravine.pc @ONLY)

install(TARGETS ravine ravine_host RUNTIME DESTINATION bin LIBRARY DESTINATION lib)
install(DIRECTORY ${RAVINE_LIB_DIR}/ravine DESTINATION lib USE_SOURCE_PERMISSIONS)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/sdk/include/ ${PROJECT_SOURCE_DIR}/framework/include/
        DESTINATION include)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/sdk/cmake/ DESTINATION ${package_dir})
install(FILES ${staged}/RavineConfig.cmake ${staged}/RavineConfigVersion.cmake
        DESTINATION ${package_dir})
install(FILES ${staged}/ravine.pc DESTINATION lib/pkgconfig)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/framework/fortran ${PROJECT_SOURCE_DIR}/sdk/examples
                  ${PROJECT_SOURCE_DIR}/configs/problems
        DESTINATION share/ravine)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION share/doc/ravine)
# The notices of the code that is compiled into Ravine, as the system's packages state them.
file(GLOB d3_modules RELATIVE /usr/share/doc /usr/share/doc/node-d3*)
set(boost libboost${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR}-dev)
foreach(package IN LISTS d3_modules
        ITEMS ${boost} libeigen3-dev libfmt-dev libspdlog-dev nlohmann-json3-dev)
  file(REAL_PATH /usr/share/doc/${package}/copyright notice)
  install(FILES ${notice} DESTINATION share/doc/ravine/notices RENAME ${package}.txt OPTIONAL)
endforeach()
install(FILES ${CMAKE_CURRENT_LIST_DIR}/completion.bash
        DESTINATION share/bash-completion/completions RENAME ravine)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME ravine)
  set(CPACK_PACKAGE_CONTACT "The Ravine developers")
  set(CPACK_PACKAGE_DESCRIPTION
      "A host that loads optimization methods and models as plugins, and chains them into pipelines.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)  # The dependencies are read from the binaries.
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, gfortran")
  include(CPack)
endif()
