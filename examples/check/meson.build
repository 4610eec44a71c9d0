check_lib = static_library('mcptt-check',
  'call.c',
  'check.c',
  'dialog_rules.c',
  'header_rules.c',
  'info_rules.c',
  'media_rules.c',
  'rules.c',
  dependencies: capture_dep)
check_dep = declare_dependency(link_with: check_lib, dependencies: capture_dep)
