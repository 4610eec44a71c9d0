test('session', executable('test-session', 'session.c', dependencies: flows_dep), timeout: 120)
