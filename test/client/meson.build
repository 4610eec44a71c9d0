client_flows = static_library('client-flows', 'flows.c', dependencies: harness_dep)

test('client', executable('test-client',
  'alert.c', 'busy.c', 'challenge.c', 'media.c',
  'first_to_answer.c',
  'adhoc.c',
  'ambient_listening.c',
  'user_request.c',
  'location.c',
 'cancellation.c', 'conference.c', 'crossing.c', 'incoming.c', 'outgoing.c',
  'pending.c', 'pre_established.c',
  'sign_on.c', 'priority.c', 'status.c', 'traffic.c',
  c_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  link_with: client_flows,
  dependencies: harness_dep), timeout: 300)

test('client-machines', executable('test-client-machines', 'machines.c',
  dependencies: [harness_dep, internal_dep]))
