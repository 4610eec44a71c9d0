lib_sources += files(
  'ambient_listening.c',
  'authorisation.c',
  'callee_response.c',
  'first_to_answer.c',
  'invitation.c',
  'other_party.c',
  'pair.c',
  'reinvite.c',
  'release.c',
  'set_up.c',
)
