executive_include = include_directories('include')
sqlite = dependency('sqlite3')

fedex_library = static_library('tactus-fedex',
  files('core/credit.c', 'services/declaration.c', 'services/direct.c', 'server/executive.c', 'core/federation.c', 'services/objects/objects.c', 'observe/report.c', 'core/roster.c', 'services/messages.c', 'server/server.c', 'core/session.c', 'services/store/store.c',
        'server/store_sqlite.c', 'services/synchronization.c', 'services/time.c'),
  files('observe/stand_in.c', 'observe/tap.c'),
  files('services/advisories.c', 'services/ownership.c', 'services/transport.c'),
  files('services/management/management.c', 'services/management/reports.c', 'services/retraction.c'),
  files('services/regions/box_index.c', 'services/regions/moves.c', 'services/regions/regions.c', 'services/regions/scope.c'),
  files('services/regions/messages.c', 'services/regions/subscriptions.c'),
  files('observe/accounting.c', 'server/loop_calls.c', 'observe/latest.c', 'observe/observation.c'),
  files('services/objects/census.c', 'core/limits.c'),
  files('server/settings.c', 'observe/stall.c'),
  files('core/image.c', 'services/save/restore.c', 'services/save/save.c', 'services/save/files.c', 'services/save/unread.c', 'server/save_sqlite.c'),
  files('server/disk_threads.c', 'core/job.c', 'services/save/staging.c'),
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
  include_directories: [include_directories('.', '..'), executive_include],
  dependencies: [common_dep, sqlite])
