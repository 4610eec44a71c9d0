lib_sources += files(
  '../ambient_listening.c',
  '../first_to_answer.c',
  '../private_call.c',
  '../transient_call.c',
)
