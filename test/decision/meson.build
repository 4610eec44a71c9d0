test('decision', executable('test-decision', 'inputs.c', dependencies: flows_dep), timeout: 120)
