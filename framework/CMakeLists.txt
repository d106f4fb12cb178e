find_package(Boost 1.74 REQUIRED COMPONENTS context program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(Threads REQUIRED)
find_package(yaml-cpp REQUIRED)

# The report's page is built into the host, together with D3 from the system's package.
find_file(RAVINE_D3 d3.min.js PATHS /usr/share/nodejs/d3/dist NO_DEFAULT_PATH
          DOC "D3, version 5")
if(NOT RAVINE_D3)
  message(FATAL_ERROR "Reports need D3: install node-d3, or set RAVINE_D3 to the path of d3.min.js")
endif()
file(GLOB page CONFIGURE_DEPENDS report/page/*.css report/page/*.html report/page/*.js)
add_custom_command(OUTPUT embedded.cpp
  COMMAND ${CMAKE_COMMAND} -DD3=${RAVINE_D3} -DOUTPUT=embedded.cpp
          -P ${CMAKE_CURRENT_SOURCE_DIR}/report/embed.cmake
  DEPENDS ${page} ${RAVINE_D3} report/embed.cmake report/schema.json
  COMMENT "Embedding the report's page")

# The host library: every folder but the program's.
file(GLOB sources CONFIGURE_DEPENDS
  config/*.cpp contract/*.cpp embedding/*.cpp evaluation/*.cpp folder/*.cpp model/*.cpp
  pipeline/*.cpp preparation/*.cpp registry/*.cpp report/*.cpp units/*.cpp workers/*.cpp)
add_library(ravine_host SHARED ${sources} embedded.cpp)
add_library(Ravine::ravine ALIAS ravine_host)
target_include_directories(ravine_host
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(ravine_host
  PUBLIC Ravine::sdk
  PRIVATE Boost::context fmt::fmt nlohmann_json::nlohmann_json SQLite::SQLite3 Threads::Threads
          yaml-cpp ${CMAKE_DL_LIBS})
target_compile_definitions(ravine_host PRIVATE BOOST_DLL_USE_STD_FS RAVINE_VERSION="${PROJECT_VERSION}")
set_target_properties(ravine_host PROPERTIES
  OUTPUT_NAME ravine VERSION ${PROJECT_VERSION} SOVERSION 0 LIBRARY_OUTPUT_DIRECTORY ${RAVINE_LIB_DIR})
add_dependencies(ravine_host ravine_recipes)
ravine_compile_by_folder(ravine_host)

# Clusters are optional, and MPI stays in a module that is loaded only for `workers: mpi`.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)
if(MPI_CXX_FOUND)
  add_library(ravine_mpi MODULE workers/mpi/mpi_post.cpp)
  target_include_directories(ravine_mpi PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(ravine_mpi PRIVATE MPI::MPI_CXX)
  set_target_properties(ravine_mpi PROPERTIES
    PREFIX "" OUTPUT_NAME mpi LIBRARY_OUTPUT_DIRECTORY ${RAVINE_LIB_DIR}/ravine)
  add_dependencies(ravine_host ravine_mpi)
endif()

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(ravine ${sources})
target_include_directories(ravine PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(ravine PRIVATE Ravine::ravine Boost::program_options fmt::fmt spdlog::spdlog
                                     Threads::Threads)
ravine_compile_by_folder(ravine)
set_target_properties(ravine PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${RAVINE_BIN_DIR})

include(packaging/Templates.cmake)
include(packaging/Install.cmake)
