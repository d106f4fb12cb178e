ravine_add_plugin(downhill SOURCES downhill.cpp)
