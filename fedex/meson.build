executive_include = include_directories('include')
sqlite = dependency('sqlite3')

fedex_library = static_library('tactus-fedex',
  files('credit.c', 'declaration.c', 'direct.c', 'executive.c', 'federation.c', 'objects.c', 'report.c', 'roster.c', 'routing.c', 'server.c', 'session.c', 'store.c',
        'store_sqlite.c', 'synchronization.c', 'time.c'),
  files('stand_in.c', 'tap.c'),
  files('advisories.c', 'ownership.c', 'transport.c'),
  files('management.c', 'management_reports.c', 'retraction.c'),
  files('box_index.c', 'region_moves.c', 'regions.c', 'scope.c'),
  files('region_messages.c', 'region_subscriptions.c'),
  files('accounting.c', 'loop_calls.c', 'latest.c', 'observation.c'),
  files('census.c', 'limits.c'),
  files('settings.c', 'stall.c'),
  files('image.c', 'restore.c', 'save.c', 'save_files.c', 'save_unread.c', 'save_sqlite.c'),
  files('disk_threads.c', 'job.c', 'staging.c'),
  include_directories: executive_include,
  dependencies: [common_dep, sqlite],
  gnu_symbol_visibility: 'hidden')

libtactus_executive = shared_library('tactus-executive',
  link_whole: fedex_library,
  dependencies: [common_dep, sqlite],
  kwargs: installed_library + step_layout)

executive_dep = declare_dependency(
  link_with: libtactus_executive,
  include_directories: [public_include, executive_include])

# The executive with its private symbols in reach, for the tests.
executive_internal_dep = declare_dependency(
  link_with: fedex_library,
  include_directories: [include_directories('..'), executive_include],
  dependencies: [common_dep, sqlite])
