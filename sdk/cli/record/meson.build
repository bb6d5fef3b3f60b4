cli_sources += files('cast.c', 'cells.c', 'checksum.c', 'description.c', 'diff.c', 'export.c', 'performance.c',
  'play.c', 'record.c', 'recorder.c', 'recording.c', 'replay.c', 'table.c', 'writer.c')
# The SDK's library does not export its CSV code.
cli_sources += files('../../devs/csv.c', '../../devs/csv_header.c')
cli_dependencies += sqlite
