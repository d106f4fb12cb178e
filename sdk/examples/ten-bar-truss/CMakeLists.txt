ravine_add_plugin(ten-bar-truss SOURCES truss.f90 plugin.c)
