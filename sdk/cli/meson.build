# Options, messages and JSON, for every command of the project.
command_dep = declare_dependency(
  link_with: static_library('tactus-command', files('command.c', 'output.c', 'process.c'),
    include_directories: sdk_include,
    dependencies: [tactus_dep, common_dep, jansson, popt]),
  include_directories: sdk_include,
  dependencies: [tactus_dep, common_dep, jansson, popt])

# Finds the files that come with a command.
layout_dep = declare_dependency(
  link_with: static_library('tactus-layout', 'layout.c',
    c_args: ['-DCLI_LIBRARY_FOLDER="@0@"'.format(relative['libraries from programs']),
             '-DCLI_DATA_FOLDER="@0@"'.format(relative['data from programs'])],
    dependencies: command_dep))

# Reads federation files and runs them.
launch_dep = declare_dependency(
  link_with: static_library('tactus-launch',
    files('launch/federation_file.c', 'launch/host.c', 'launch/keeper.c', 'launch/launch.c',
          'launch/limit_keys.c',
          'launch/line_stream.c', 'launch/paths.c', 'launch/split.c',
          'launch/fmu_federates.c', 'launch/fmu_graph.c', 'fmu_options.c', 'launch/words.c'),
    yaml_sources,
    files('launch/meeting.c', 'launch/placement.c', 'launch/ranks.c'),
    dependencies: [command_dep, executive_dep, sdk_dep, yaml]),
  dependencies: [command_dep, layout_dep, executive_dep, sdk_dep, yaml])

# Serves pages on loopback. embed.process('page.js') makes "page.js.h", for a char array's braces.
microhttpd = dependency('libmicrohttpd', include_type: 'system')
page_server_dep = declare_dependency(
  link_with: static_library('tactus-page-server', 'page_server.c',
    dependencies: [command_dep, microhttpd, threads]),
  dependencies: [command_dep, microhttpd, threads])
embed = generator(find_program('embed.py'), output: '@PLAINNAME@.h',
  arguments: ['@INPUT@', '@OUTPUT@'])

# The page of --monitor, and the table that ends a run.
monitor_dep = declare_dependency(
  link_with: static_library('tactus-monitor',
    files('monitor/metrics.c', 'monitor/monitor.c', 'monitor/objects.c', 'monitor/state.c',
          'monitor/summary.c', 'report_json.c'),
    embed.process('monitor/monitor.css', 'monitor/monitor.html', 'monitor/monitor.js',
                  'monitor/standing.js', 'monitor/text.js', 'monitor/timeline.js'),
    dependencies: [executive_dep, page_server_dep]),
  dependencies: [executive_dep, page_server_dep])

cli_sources = files('fom.c', 'main.c', 'merge_traces.c', 'run.c', 'serve.c', 'status.c')
cli_sources += files('executive_flags.c', 'keygen.c')
cli_sources += files('log_queue.c', 'rehearsal.c')
cli_sources += files('fmu.c', 'fmu_run.c', 'quarantine.c')
cli_dependencies = [command_dep, launch_dep]
cli_dependencies += page_server_dep
cli_dependencies += monitor_dep
cli_sources += [files('draw.c', 'editor/editor.c', 'verify.c'),
  embed.process('editor/editor.css', 'editor/editor.html', 'editor/editor.js',
                'editor/starter.yaml')]
subdir('new')
subdir('record')
