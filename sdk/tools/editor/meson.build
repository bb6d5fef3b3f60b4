# The page of `tactus draw --edit`.
editor_dependencies = [page_server_dep, sdk_dep]
editor_dep = declare_dependency(
  link_with: static_library('tactus-editor',
    files(
      'editor.c',
    ),
    embed.process('editor.css', 'editor.html', 'editor.js', 'starter.yaml'),
    dependencies: editor_dependencies),
  dependencies: editor_dependencies)
