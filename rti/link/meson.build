common_sources += files('address.c', 'keys.c', 'listener.c', 'pulse.c', 'shortage.c')
common_sources += files('sharing.c', 'shm/passing.c', 'shm/sealed.c')
common_sources += files('shm/channel.c', 'shm/listener.c', 'shm/local.c')
common_sources += files('tcp/curve.c', 'tcp/dealer.c', 'tcp/listener.c', 'tcp/mesh.c', 'tcp/reserve.c', 'tcp/router.c', 'tcp/socket.c')
