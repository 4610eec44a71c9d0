private_call_tests = files(
  '../ambient_listening.c',
  '../first_to_answer.c',
  '../private_call.c',
)
