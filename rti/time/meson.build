common_sources += files('bounds.c', 'cut.c', 'galt.c', 'index.c', 'tag.c', 'timeline.c')
