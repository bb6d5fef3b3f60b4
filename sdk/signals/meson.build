sdk_sources += files('exchange.c', 'signals.c')
