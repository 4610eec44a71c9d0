private_call_tests = files(
  'ambient_listening.c',
  'crossing.c',
  'first_to_answer.c',
  'literal_reinvite.c',
  'literal_set_up.c',
  'pair.c',
  'peer.c',
  'private_call.c',
)
