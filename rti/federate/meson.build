library_sources += files(
  'core/checks.c',
  'core/deletions.c',
  'core/delivery.c',
  'core/envelope.c',
  'core/federate.c',
  'core/image.c',
  'core/inbox.c',
  'core/instances.c',
  'core/large.c', 'core/member.c',
  'core/queue.c',
  'core/receive.c',
  'core/retractable.c',
  'core/send.c',
  'core/service.c',
  'core/succession.c',
  'core/tally.c',
)

library_sources += files(
  'services/advisories.c',
  'services/declaration.c',
  'services/commands.c',
  'services/default_types.c',
  'services/directed.c',
  'services/federation.c',
  'services/hosted.c',
  'services/invocations.c',
  'services/labels.c',
  'services/management.c',
  'services/objects.c',
  'services/ownership.c',
  'services/regions/image.c',
  'services/regions/regions.c',
  'services/regions/use_lists.c',
  'services/regions/uses.c',
  'services/report.c',
  'services/save/restore.c',
  'services/save/results.c',
  'services/save/save.c',
  'services/store.c',
  'services/support/names.c',
  'services/support/normalize.c',
  'services/support/values.c',
  'services/switches.c',
  'services/synchronization.c',
  'services/tap.c',
  'services/time/advance.c',
  'services/time/policy.c',
  'services/time/retraction.c',
  'services/time/time.c',
  'services/transport.c',
  'services/update_rates.c',
)

library_sources += files(
  'io/connection.c',
  'io/descriptor.c',
  'io/direct/image.c',
  'io/direct/receive.c',
  'io/direct/routes.c',
  'io/direct/send.c',
  'io/galt/algorithm.c',
  'io/galt/cut.c',
  'io/helpers.c',
  'io/hook.c',
  'io/modules.c',
  'io/pump.c',
  'io/stall.c',
  'io/threads/background.c',
  'io/threads/delivery.c',
  'io/threads/lock.c',
  'io/threads/wait.c',
  'io/timed_evoke.c',
)

# What the management object model reports of each service and callback.
describers = custom_target(output: ['describe.h', 'describe.c'], depfile: 'describe.d',
  command: [files('services/invocations.py'), '@OUTPUT@', '@DEPFILE@',
            meson.current_source_dir() / '../include/tactus'])
library_sources += describers

# The exported entries, which take a shared federate's lock.
entries = custom_target(output: ['unlocked.h', 'entries.c'], depfile: 'entries.d',
  command: [files('io/threads/entries.py'), '@OUTPUT@', '@DEPFILE@',
            meson.current_source_dir() / '../include/tactus', describers[0]])
library_sources += entries
library_arguments = ['-include' + entries[0].full_path()]
