ravine_add_plugin(one-plus-one SOURCES one_plus_one.c)
set_target_properties(one-plus-one PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
