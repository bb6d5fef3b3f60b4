common_sources += files('data/read_xml.c', 'data/table.c', 'declare.c', 'dimensions.c', 'find.c',
                        'load.c', 'merge.c', 'model.c', 'packed.c', 'read_fed.c', 'read_omt.c',
                        'read_settings.c', 'read_xml.c', 'remarks.c', 'remarks_xml.c', 'settings.c',
                        'xml_document.c', 'xml_reader.c')
library_sources += files('data/build_arrays.c', 'data/build_records.c', 'data/build_scalars.c',
                         'data/codec.c', 'data/definition.c', 'data/json.c', 'data/node.c',
                         'data/run.c', 'data/scalar.c', 'data/schema.c',
                         'data/type.c', 'data/value.c', 'encoding.c', 'public.c', 'warnings.c')
common_sources += files('data/standard.c', 'directed.c', 'management.c', 'management_draft.c',
                        'write_xml.c')
library_sources += files('data/characters.c', 'data/display.c')
library_sources += files('management_editions.c', 'management_encoding.c')
