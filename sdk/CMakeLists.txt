add_library(ravine_sdk INTERFACE)
add_library(Ravine::sdk ALIAS ravine_sdk)
target_include_directories(ravine_sdk INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(ravine_sdk INTERFACE cxx_std_20)

include(cmake/RavinePlugin.cmake)
include(cmake/RavineFortran.cmake)
