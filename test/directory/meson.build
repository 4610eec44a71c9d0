test('directory', executable('test-directory', 'group.c', dependencies: entrances_dep))
