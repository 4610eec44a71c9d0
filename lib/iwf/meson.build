lib_sources += files(
  'affiliation.c',
  'iwf.c',
)
