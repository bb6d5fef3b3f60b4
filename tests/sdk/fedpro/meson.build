# The Federate Protocol, spoken by a client of the tests' own.
suites += {'fedpro': {
  'sources': user_sources + files('client.c', 'script.c', 'served.c', 'clients_test.c',
                                  'commands_test.c', 'security_test.c', 'services_test.c',
                                  'session_test.c'),
  'dependencies': [fedpro_dep, child_dep, jansson],
  'depends': [tactus_program, bench_program],
}}
