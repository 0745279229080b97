core_include = include_directories('.')

# None of these changes a value. A loop that straddles two cache lines can run at half speed.
tuning = cc.get_supported_arguments('-falign-loops=64')
lane_tuning = tuning
if cc.get_id() == 'gcc'
  lane_tuning += [
    # gcc would merge a loop's choices into branches, and undo that with far more blends; and turn
    # short loops into slow string instructions.
    '-fno-thread-jumps', '-fno-tree-loop-distribute-patterns',
    # Two iterations at a time, interleaved, keep more of the vector units busy.
    '-funroll-loops', '--param=max-unroll-times=2', '-fschedule-insns', '-fsched-pressure',
  ]
endif

longest_loops = ['kernels/candidates.c', 'words/bulk/pcg.c']
loops = longest_loops + [
  'kernels/arrays.c', 'kernels/boxes.c', 'kernels/compact.c', 'kernels/maps.c', 'kernels/nodes.c',
  'kernels/panel.c', 'kernels/rectangles.c', 'kernels/single.c', 'kernels/step.c',
  'kernels/steps.c', 'kernels/whole.c',
  'words/bulk/mt19937.c', 'words/bulk/philox.c', 'words/bulk/sfc64.c', 'words/bulk/shr3.c',
]
builds = {'baseline': [loops, []]}
avx2 = ['-mavx2', '-mbmi', '-mbmi2', '-DTT_BUILD_AVX2']
if has_avx2_path
  builds += {'avx2': [loops, avx2]}
endif
if has_avx512
  avx512 = ['-mavx512f', '-mavx512dq', '-mavx512bw', '-mavx512vl', '-mprefer-vector-width=512']
  builds += {'avx512': [longest_loops, avx2 + avx512 + ['-DTT_BUILD_AVX512']]}
endif
path_libraries = []
foreach name, build : builds
  path_libraries += static_library(
    name, build[0], c_args: exact + lane_tuning + build[1], gnu_symbol_visibility: 'hidden',
  )
endforeach

core_library = static_library(
  'core',
  'cpu/floating.c', 'cpu/paths.c',
  'density/functions.c', 'density/interpolant.c', 'density/inverse.c', 'density/mass.c',
  'density/mode.c', 'density/between.c', 'density/quadrature.c', 'density/quantile.c',
  'density/rays.c', 'density/rule.c', 'density/trapezoid.c', 'density/truncated.c',
  'entry/entry.c',
  'laws/law.c', 'laws/point.c',
  'math/polynomial.c', 'math/roots.c',
  'shr3/shr3.c',
  'staircase/build.c', 'staircase/elements.c', 'staircase/draw.c', 'staircase/law.c',
  'staircase/approximation.c',
  'tables/alias.c',
  'tiles/build.c', 'tiles/draw.c', 'tiles/elements.c', 'tiles/piece.c', 'tiles/recent.c',
  'words/words.c',
  'ziggurat/build.c', 'ziggurat/draw.c',
  c_args: exact + tuning + cc.get_supported_arguments('-fno-tree-loop-distribute-patterns'),
  link_whole: path_libraries,
  gnu_symbol_visibility: 'hidden',
)

core = declare_dependency(link_with: core_library, include_directories: core_include, dependencies: libm)

# No list of flags is complete, so the build also runs what it has made.
if meson.can_run_host_binaries()
  exactness = executable(
    'exactness', 'check/exactness.c', dependencies: core, c_args: exact, link_args: exact_link,
  )
  # A cross build may run it through wine or an emulator.
  wrapper = find_program('exe_wrapper', required: false)
  custom_target(
    'exactness_checked', output: 'exactness_checked', build_by_default: true,
    command: [py, files('check/run.py'), '@OUTPUT@', exactness, wrapper.found() ? wrapper : []],
  )
endif
