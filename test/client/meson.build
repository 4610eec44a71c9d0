client_flows = static_library('client-flows', 'flows.c', dependencies: harness_dep)

test('client', executable('test-client',
  'adhoc.c', 'alert.c', 'ambient_listening.c', 'busy.c', 'cancellation.c', 'challenge.c',
  'conference.c', 'crossing.c', 'first_to_answer.c', 'incoming.c',
  'literal_alerts.c', 'literal_group_calls.c', 'literal_pre_established.c',
  'literal_private_calls.c',
  'location.c', 'media.c', 'outgoing.c', 'pending.c', 'pre_established.c', 'priority.c',
  'sign_on.c', 'status.c', 'traffic.c', 'user_request.c',
  c_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  link_with: client_flows,
  dependencies: harness_dep), timeout: 300)

test('client-machines', executable('test-client-machines', 'machines.c',
  dependencies: [harness_dep, internal_dep]))
