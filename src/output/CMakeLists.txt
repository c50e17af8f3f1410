target_sources(rdsnes_objects PRIVATE cgns.c csv.c exodus.c formats.c journal.c msh.c profile.c restart.c staging.c vtu.c)
add_subdirectory(report)
