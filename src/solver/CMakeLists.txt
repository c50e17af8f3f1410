target_sources(rdsnes_objects PRIVATE best.c coarse_start.c continuation.c explicit.c guess.c implicit.c solve.c tuning.c
                                      lifetime.c linear_solver.c local_solve.c damping.c step_matrix.c verdict.c)
add_subdirectory(multigrid)
