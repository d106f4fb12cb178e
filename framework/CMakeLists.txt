# The host library and the program.
