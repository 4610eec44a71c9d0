# The tests of the shared SIP agent run on these flows too.
flows_dep = declare_dependency(
  link_with: static_library('flows', 'flows.c', dependencies: harness_dep),
  dependencies: harness_dep)

test('participating', executable('test-participating',
  'any_order.c',
  'commencement.c',
  'fallback.c',
  'media.c',
  'further_calls.c',
  'user_request.c',
  'location.c',
  'originating.c',
  'pre_established.c',
  'pre_established_calls.c',
  'priority.c',
  'refer.c',
  'reinvite.c',
  'relay.c',
  'replaces.c',
  'sender.c',
  'sign_on.c',
  'subscription.c',
  'terminating.c',
  dependencies: flows_dep), timeout: 120)
