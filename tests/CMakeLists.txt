# One test program for each folder.
