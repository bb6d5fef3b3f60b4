# Sessions, connections and the listener.
openssl = dependency('openssl', version: '>= 3.0', include_type: 'system')
fedpro_dependencies = [fedpro_calls_dep, executive_dep, openssl, libm]
fedpro_dep = declare_dependency(
  link_with: static_library('tactus-fedpro-server',
    files('connection.c', 'greeting.c', 'outbox.c', 'passwords.c', 'server.c', 'session.c',
          'worker.c'),
    dependencies: fedpro_dependencies),
  dependencies: fedpro_dependencies)
