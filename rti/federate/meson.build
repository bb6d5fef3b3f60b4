library_sources += files(
  'advance.c', 'checks.c', 'connection.c', 'cut.c', 'declaration.c', 'delivery.c', 'direct_receive.c',
  'direct_send.c', 'federation.c', 'helpers.c', 'hook.c', 'inbox.c', 'member.c', 'names.c', 'objects.c',
  'pump.c', 'queue.c', 'receive.c', 'report.c', 'routes.c', 'send.c', 'store.c',
  'synchronization.c', 'time.c')
library_sources += files('advisories.c', 'ownership.c', 'transport.c')
library_sources += files('values.c')
library_sources += files('region_uses.c', 'regions.c', 'succession.c', 'use_lists.c')
library_sources += files('stall.c')
library_sources += files('management.c', 'retraction.c')
library_sources += files('image.c', 'restore.c', 'save.c', 'unread.c')
library_sources += files('tap.c')
