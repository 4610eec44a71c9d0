entrances_dep = declare_dependency(
  link_with: static_library('entrances', 'entrances.c', 'held.c',
    dependencies: [internal_dep, harness_dep]),
  dependencies: inside_dep)

test('sip', executable('test-sip', 'headers.c', 'digest.c',
 'multipart.c', 'osip.c', 'saved.c', 'writer.c',
  dependencies: entrances_dep))
