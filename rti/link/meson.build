common_sources += files('address.c', 'channel.c', 'dealer.c', 'local.c', 'mesh.c', 'router.c', 'socket.c')
common_sources += files('curve.c', 'keys.c', 'pulse.c', 'reserve.c', 'shortage.c')
