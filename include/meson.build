public_include = include_directories('.')
public_headers = files(
  'mcptt/action.h',
  'mcptt/base.h',
  'mcptt/context.h',
  'mcptt/decide.h',
  'mcptt/decision.h',
  'mcptt/document.h',
  'mcptt/event.h',
  'mcptt/group.h',
  'mcptt/host.h',
  'mcptt/location.h',
  'mcptt/mcptt.h',
  'mcptt/message.h',
  'mcptt/osip.h',
  'mcptt/protect.h',
  'mcptt/route.h',
  'mcptt/session.h',
  'mcptt/state.h',
)
install_headers(public_headers, subdir: 'mcptt')
