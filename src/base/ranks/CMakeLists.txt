target_sources(rdsnes_objects PRIVATE archive.c exchange.c shared_file.c)
