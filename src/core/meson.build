core_include = include_directories('.')
# gcc would otherwise merge a loop's choices into branches, and undo that with far more blends; and
# turn short loops into slow string instructions.
kernel_arguments = exact + cc.get_supported_arguments('-fno-thread-jumps', '-fno-tree-loop-distribute-patterns')
wide_kernels = []
kernel_sources = files('kernels/arrays.c', 'kernels/candidates.c', 'kernels/maps.c', 'kernels/panel.c', 'kernels/whole.c')

if has_avx2_path
  wide_kernels += static_library(
    'kernels_avx2', kernel_sources,
    c_args: kernel_arguments + ['-mavx2', '-mbmi', '-mbmi2', '-DTT_BUILD_AVX2'],
    gnu_symbol_visibility: 'hidden',
  )
endif

core_library = static_library(
  'core',
  'cpu/floating.c', 'cpu/paths.c',
  'density/interpolant.c', 'density/functions.c', 'density/mass.c', 'density/mode.c',
  'density/quadrature.c', 'density/quantile.c', 'density/truncated.c',
  kernel_sources,
  'laws/law.c', 'laws/point.c',
  'shr3/shr3.c',
  'tables/alias.c', 'tiles/build.c', 'tiles/draw.c', 'tiles/elements.c', 'tiles/piece.c',
  'ziggurat/build.c', 'ziggurat/draw.c',
  c_args: kernel_arguments,
  link_whole: wide_kernels,
  gnu_symbol_visibility: 'hidden',
)

core = declare_dependency(link_with: core_library, include_directories: core_include, dependencies: libm)

# No list of flags is complete, so the build also runs what it has made.
if meson.can_run_host_binaries()
  exactness = executable(
    'exactness', 'check/exactness.c', dependencies: core, c_args: exact, link_args: exact_link,
  )
  custom_target(
    'exactness_checked', output: 'exactness_checked', build_by_default: true,
    command: [py, files('check/run.py'), exactness, '@OUTPUT@'],
  )
endif
