lib_sources += files(
  'code_pages.c',
  'document.c',
  'elements.c',
  'group_document.c',
  'must_understand.c',
  'service_configuration.c',
  'user_profile.c',
)
