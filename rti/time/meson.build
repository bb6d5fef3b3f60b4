common_sources += files('bounds.c', 'cut.c', 'galt.c', 'tag.c', 'timeline.c')
