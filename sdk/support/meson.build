popt = dependency('popt')
yaml = dependency('yaml-0.1')

# What a user of this folder compiles and links with, but for the folder's own code and libtactus.
support_base_dep = declare_dependency(
  include_directories: [sdk_include, sdk_public_include],
  dependencies: [common_dep, jansson, popt, yaml])

# The part that libtactus-sdk holds too. A model's program reads its command line and its federation
# file as the tactus command does.
support_library = static_library('tactus-support',
  files('command.c', 'conversion.c', 'coupling_error.c', 'csv.c', 'csv_header.c', 'duration.c',
        'output.c', 'plot.c', 'signal_names.c', 'signal_plan.c', 'slab.c', 'subprocess.c',
        'value_text.c', 'yaml_file.c', 'yaml_load.c', 'yaml_slips.c'),
  dependencies: support_base_dep,
  gnu_symbol_visibility: 'hidden')

# The part that only programs need.
program_support_library = static_library('tactus-program-support',
  files('chart.c', 'held_lines.c', 'layout.c', 'line_chart.c', 'line_stream.c', 'mean.c', 'page.c',
        'paths.c', 'process.c', 'quarantine.c', 'words.c'),
  c_args: ['-DTAC_LIBRARY_FOLDER="@0@"'.format(relative['libraries from programs']),
           '-DTAC_DATA_FOLDER="@0@"'.format(relative['data from programs'])],
  dependencies: support_base_dep)

support_dep = declare_dependency(
  link_with: [program_support_library, support_library],
  dependencies: support_base_dep)

# Serves pages on loopback. embed.process('page.js') makes "page.js.h", for a char array's braces.
microhttpd = dependency('libmicrohttpd', include_type: 'system')
page_server_dep = declare_dependency(
  link_with: static_library('tactus-page-server', 'page_server.c',
    dependencies: [support_dep, microhttpd]),
  dependencies: [support_dep, microhttpd])
embed = generator(find_program('embed.py'), output: '@PLAINNAME@.h',
  arguments: ['@INPUT@', '@OUTPUT@'])
