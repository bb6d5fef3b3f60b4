injector_library = static_library('tactus-injection',
  files('delay_queue.c', 'delay.c', 'history.c', 'plan.c', 'proxy.c', 'recorder.c',
        'trace.c', 'wan.c'),
  include_directories: bench_include,
  link_with: support_library,
  dependencies: common_dep,
  gnu_symbol_visibility: 'hidden')

injector_dep = declare_dependency(link_with: injector_library, include_directories: bench_include,
  dependencies: common_dep)

# What $TACTUS_HOOK names. tactus-bench looks for it by this path, or by the one it is installed at.
injector_module = shared_module('tactus-injector', 'hook.c',
  name_prefix: '',
  dependencies: injector_dep,
  install: true,
  install_dir: get_option('libdir') / 'tactus',
  gnu_symbol_visibility: 'hidden')
