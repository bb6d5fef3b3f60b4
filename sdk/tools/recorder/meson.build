# Writes, reads, compares and replays recordings, and plays tables.
recorder_dependencies = [support_dep, tactus_dep, sqlite]
recorder_dep = declare_dependency(
  link_with: static_library('tactus-recorder',
    files(
      'resume.c', 'roles.c',
      'cells.c',
      'checksum.c',
      'comparison.c',
      'description.c',
      'export.c',
      'fields.c',
      'playback.c',
      'playback_answers.c',
      'playback_guests.c',
      'playback_middle.c',
      'playback_pace.c',
      'player.c',
      'recorder.c',
      'recording.c',
      'table.c',
      'writer.c',
    ),
    dependencies: recorder_dependencies),
  dependencies: recorder_dependencies)
