test('affiliation', executable('test-affiliation',
  'literal_client.c',
  'literal_owner.c',
  'literal_serving.c',
  dependencies: flows_dep), timeout: 120)
