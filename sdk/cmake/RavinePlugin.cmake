# ravine_add_plugin(<name> SOURCES <file>... [MANIFEST <file>] [FOLDER <dir>] [TARGET <target>])
#
# Builds <name>.so, which exports only the entry point, and puts plugin.yaml beside it, in FOLDER
# (by default <build folder>/<name>). The target is called <name> unless TARGET says otherwise.
function(ravine_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "MANIFEST;FOLDER;TARGET" "SOURCES")
  if(NOT arg_MANIFEST)
    set(arg_MANIFEST ${CMAKE_CURRENT_SOURCE_DIR}/plugin.yaml)
  endif()
  if(NOT arg_FOLDER)
    set(arg_FOLDER ${CMAKE_CURRENT_BINARY_DIR}/${name})
  endif()
  if(NOT arg_TARGET)
    set(arg_TARGET ${name})
  endif()
  cmake_path(ABSOLUTE_PATH arg_MANIFEST)

  add_custom_command(OUTPUT ${arg_FOLDER}/plugin.yaml
    COMMAND ${CMAKE_COMMAND} -E copy ${arg_MANIFEST} ${arg_FOLDER}/plugin.yaml
    DEPENDS ${arg_MANIFEST} COMMENT "Copying the manifest of ${name}" VERBATIM)
  add_library(${arg_TARGET} MODULE ${arg_SOURCES} ${arg_FOLDER}/plugin.yaml)
  target_link_libraries(${arg_TARGET} PRIVATE Ravine::sdk m)
  target_link_options(${arg_TARGET} PRIVATE
    "LINKER:--version-script=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/plugin.map" "LINKER:--gc-sections")
  set_target_properties(${arg_TARGET} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY "$<1:${arg_FOLDER}>"
    C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()
