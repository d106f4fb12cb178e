file(GLOB recipes CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/pipelines pipelines/*.yaml)
set(copies)
foreach(recipe IN LISTS recipes)
  set(source ${CMAKE_CURRENT_SOURCE_DIR}/pipelines/${recipe})
  add_custom_command(OUTPUT ${RAVINE_RECIPE_DIR}/${recipe}
    COMMAND ${CMAKE_COMMAND} -E copy ${source} ${RAVINE_RECIPE_DIR}/${recipe}
    DEPENDS ${source} COMMENT "Copying the recipe ${recipe}" VERBATIM)
  list(APPEND copies ${RAVINE_RECIPE_DIR}/${recipe})
endforeach()
add_custom_target(ravine_recipes ALL DEPENDS ${copies})
