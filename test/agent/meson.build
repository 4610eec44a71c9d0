test('agent', executable('test-agent', 'dialog.c', 'end_to_end.c', 'inspection.c', 'offer_answer.c',
 'host.c', 'session_timer.c', 'stack_duties.c',
  dependencies: flows_dep), timeout: 120)
