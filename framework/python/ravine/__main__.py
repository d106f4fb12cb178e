"""`python -m ravine` is the `ravine` program."""

from ravine_program import main

main()
