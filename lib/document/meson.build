lib_sources += files(
  'code_pages.c',
  'document.c',
  'elements.c',
  'group_document.c',
  'must_understand.c',
  'service_configuration.c',
  'user_profile.c',
)

lib_sources += custom_target('code-page-tables',
  input: 'code_pages.py', output: 'code_page_tables.c',
  command: [find_program('python3'), '@INPUT@', '@OUTPUT@'])
