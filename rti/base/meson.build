common_sources += files('error.c', 'log.c', 'map.c', 'memory.c', 'nearest.c', 'number.c',
                        'replace_file.c', 'set.c', 'time_value.c', 'text_file.c')
common_sources += files('resolution.c', 'time_text.c')
common_sources += files('output_file.c', 'output_mark.c', 'previous_file.c')
library_sources += files('logical_time.c', 'status.c')
common_sources += files('folder.c')
common_sources += files('image.c')
common_sources += files('histogram.c')
common_sources += files('limit_table.c')
