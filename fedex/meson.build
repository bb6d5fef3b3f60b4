executive_include = include_directories('include')
sqlite = dependency('sqlite3')

fedex_library = static_library('tactus-fedex',
  files('core/connection.c', 'core/credit.c', 'core/executive.c', 'core/federation.c',
        'core/image.c', 'core/job.c', 'core/limits.c', 'core/member.c', 'core/roster.c',
        'core/audience.c', 'core/fan_out.c', 'core/peers.c', 'core/relayed.c',
        'core/routing.c', 'core/service.c', 'core/session.c'),
  files('observe/accounting.c', 'observe/latest.c', 'observe/observation.c', 'observe/report.c',
        'observe/bottlenecks.c', 'observe/probes.c', 'observe/stall.c', 'observe/stand_in.c',
        'observe/tap.c'),
  files('observe/control.c'),
  files('server/assembly.c', 'server/disk_threads.c', 'server/executive.c', 'server/loop_calls.c',
        'server/save_sqlite.c', 'server/server.c', 'server/settings.c', 'server/store_sqlite.c'),
  files('services/advisories.c', 'services/declaration.c', 'services/direct.c',
        'services/directed.c',
        'services/messages.c', 'services/ownership.c', 'services/retraction.c',
        'services/synchronization.c', 'services/time.c', 'services/transport.c',
        'services/update_rates.c', 'services/best_effort.c', 'services/pace.c'),
  files('services/management/attributes.c', 'services/management/commands.c',
        'services/management/management.c',
        'services/management/modules.c', 'services/management/parameters.c',
        'services/management/reports.c'),
  files('services/objects/census.c', 'services/objects/holdings.c', 'services/objects/image.c',
        'services/objects/names.c', 'services/objects/objects.c'),
  files('services/regions/box_index.c', 'services/regions/image.c', 'services/regions/messages.c',
        'services/regions/moves.c', 'services/regions/passivity.c',
        'services/regions/regions.c', 'services/regions/scope.c',
        'services/regions/service.c', 'services/regions/subscriptions.c'),
  files('services/save/files.c', 'services/save/restore.c', 'services/save/save.c',
        'services/save/series.c',
        'services/save/service.c', 'services/save/staging.c', 'services/save/unread.c'),
  files('services/store/store.c'),
  files('observe/explanation.c', 'services/recent.c', 'services/regions/explanation.c',
        'services/save/explanation.c'),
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

# A relay, for the programs that run one.
relay_dep = declare_dependency(
  link_with: static_library('tactus-relay', 'relay/loop.c', 'relay/relay.c', 'relay/uplink.c',
    dependencies: common_dep),
  include_directories: include_directories('.'),
  dependencies: common_dep)

# The executive with its private symbols in reach, for the tests.
executive_internal_dep = declare_dependency(
  link_with: fedex_library,
  include_directories: [include_directories('.', '..'), executive_include],
  dependencies: [common_dep, sqlite])
