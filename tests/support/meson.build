world_dep = declare_dependency(
  link_with: static_library('test-support', 'galt_audit.c', 'world.c', 'memory_saves.c',
    'world_relay.c',
    include_directories: include_directories('..'),
    dependencies: [tactus_internal_dep, executive_internal_dep, relay_dep]),
  dependencies: [tactus_internal_dep, executive_internal_dep, relay_dep])

child_dep = declare_dependency(
  link_with: static_library('test-child', 'child.c',
    include_directories: include_directories('..'),
    dependencies: criterion))

scratch_dep = declare_dependency(
  link_with: static_library('test-scratch', 'scratch.c', dependencies: criterion))

browser_dep = declare_dependency(
  link_with: static_library('test-browser', 'browser.c',
    include_directories: include_directories('..'),
    dependencies: [criterion, child_dep, jansson, dependency('libcurl')]),
  dependencies: jansson)

# For the suites that run real programs.
stage_sources = files('player.c', 'stage.c')
user_sources = stage_sources + files('user.c')
