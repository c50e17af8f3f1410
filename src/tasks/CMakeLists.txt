target_sources(rdsnes_objects PRIVATE adapt.c adjoint.c answer.c checkpoint.c compare.c dispatch.c first.c job.c runs.c
                                      spectrum.c study.c sweep.c target.c)
target_sources(rdsnes_objects PRIVATE mass_flow.c)
target_sources(rdsnes_objects PRIVATE optimize.c)
target_sources(rdsnes_objects PRIVATE convert.c)
