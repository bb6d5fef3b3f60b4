common_sources += files('frames.c')
common_sources += files('ledger.c')
common_sources += files('report.c')
common_sources += files('renumbering.c', 'saving.c')
