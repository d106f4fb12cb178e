ravine_add_tests(${CMAKE_CURRENT_SOURCE_DIR})
add_dependencies(test-contract ravine)

# Builds a source under a name of its own, with the least manifest and any further lines for it.
function(add_stranger name kind source)
  string(JOIN "\n" manifest "name: ${name}" "kind: ${kind}" "interface: 1" "summary: A test." ${ARGN})
  file(CONFIGURE OUTPUT manifests/${name}.yaml CONTENT "@manifest@\n" @ONLY)
  ravine_add_plugin(${name} TARGET stranger-${name} SOURCES plugins/${source}
                    MANIFEST ${CMAKE_CURRENT_BINARY_DIR}/manifests/${name}.yaml)
  target_compile_definitions(stranger-${name} PRIVATE NAME="${name}")
  add_dependencies(test-contract stranger-${name})
endfunction()

foreach(name honest-method counts-its-runs dies-at-a-failed-point does-nothing exits hides-a-limit
             ignores-stop keeps-a-global leaves-its-bounds misnamed newer-interface no-entry)
  add_stranger(${name} method stage.c "handles: [bounds]")
endforeach()
target_compile_definitions(stranger-no-entry PRIVATE WITHOUT_ENTRY)
add_stranger(takes-nothing method stage.c "needs: [criteria, equations]")
add_stranger(honest-sampler method stage.c "needs: [box]"
  "options: {samples: {type: integer, required: true, about: How many.}}"
  "example: '{problem: {variables: {x: [0, 1]}, minimize: x}, pipeline: {honest-sampler: {samples: 100}}}'")
foreach(name honest-model drifts leaves-a-gap wrong-gradient wrong-hessian wrong-jacobian)
  add_stranger(${name} model model.c)
endforeach()
foreach(name honest-sparse not-concave not-linear short-pattern wrong-packed-hessian wrong-packing)
  add_stranger(${name} model sparse.c)
endforeach()

# What `ravine new` writes, in both languages.
foreach(kind method model transform)
  foreach(language c cpp)
    set(folder ${PROJECT_SOURCE_DIR}/sdk/templates/${kind})
    ravine_add_plugin(my-${kind} TARGET template-${kind}-${language}
                      SOURCES ${folder}/plugin.${language} MANIFEST ${folder}/plugin.yaml
                      FOLDER ${CMAKE_CURRENT_BINARY_DIR}/templates-${language}/my-${kind})
    add_dependencies(test-contract template-${kind}-${language})
  endforeach()
endforeach()

# The longest tests start first.
set_tests_properties(contract PROPERTIES COST 200)
