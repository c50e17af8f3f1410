target_sources(rdsnes_objects PRIVATE check.c store.c)
