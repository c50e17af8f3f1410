target_sources(rdsnes_objects PRIVATE axis.c chart.c contours.c design.c field.c page.c plots.c report.c tables.c
                                      pressure.c traverses.c view.c wall_charts.c wireframe.c)
target_sources(rdsnes_objects PRIVATE duct.c)
