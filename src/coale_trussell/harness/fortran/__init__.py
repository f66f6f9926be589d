"""Finding gfortran, running a FORTRAN program, comparing its output, and the recorded listing."""
