sim_sources = files('agenda.c', 'call_drills.c', 'drill.c', 'faults.c', 'forgery.c', 'help.c',
  'host.c', 'ladder.c', 'literal.c', 'literal_facts.c', 'literal_table.c', 'network.c',
  'rules.c', 'sign_on.c', 'story.c', 'transient.c', 'users.c', 'world.c')
sim_dep = declare_dependency(
  link_with: static_library('sim', sim_sources, include_directories: public_include),
  include_directories: '.',
  dependencies: mcptt_host_dep)

sim = executable('mcptt-sim', 'main.c', dependencies: [sim_dep, mcptt_dep])
slowed = get_option('b_sanitize') != 'none'
test('sim/network', sim, args: ['1', slowed ? '60' : '500'], timeout: 300)
test('sim/literal', sim, args: ['--literal', '501', slowed ? '40' : '300'], timeout: 300)
test('sim/failover', sim, args: ['--reload', '1', slowed ? '20' : '130'], timeout: 300)
test('sim/out-of-memory', sim, args: ['--starve', '1', slowed ? '3' : '40'], timeout: 300)

sim_python = find_program('python3', required: false)
if sim_python.found()
  test('sim/planted-patterns', sim_python, args: [files('plant_bugs.py'), '--check'])
endif
