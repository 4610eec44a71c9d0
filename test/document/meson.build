test('document', executable('test-document', 'document.c', dependencies: entrances_dep))
