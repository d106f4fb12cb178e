ravine_add_plugin(move-limits SOURCES move_limits.cpp)
