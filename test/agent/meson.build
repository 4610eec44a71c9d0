test('agent', executable('test-agent', 'dialog.c', 'host.c', 'session_timer.c', 'stack_duties.c',
  dependencies: flows_dep), timeout: 120)
