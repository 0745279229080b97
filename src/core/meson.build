core_include = include_directories('.')
# gcc would otherwise merge a loop's choices into branches, and undo that with far more blends; and
# turn short loops into slow string instructions.
kernel_arguments = cc.get_supported_arguments('-fno-thread-jumps', '-fno-tree-loop-distribute-patterns')
core_arguments = kernel_arguments
wide_kernels = []
kernel_sources = files('kernels/arrays.c', 'kernels/candidates.c', 'kernels/maps.c', 'kernels/panel.c', 'kernels/whole.c')

if host_machine.cpu_family() == 'x86_64'
  core_arguments += '-DTT_HAVE_AVX2'
  wide_kernels += static_library(
    'kernels_avx2', kernel_sources,
    c_args: kernel_arguments + ['-mavx2', '-mbmi', '-mbmi2', '-DTT_BUILD_AVX2'],
    gnu_symbol_visibility: 'hidden',
  )
endif

core_library = static_library(
  'core',
  'density/interpolant.c', 'density/functions.c', 'density/mass.c', 'density/mode.c',
  'density/quadrature.c', 'density/quantile.c', 'density/truncated.c',
  'kernels/dispatch.c', kernel_sources,
  'laws/law.c', 'laws/point.c',
  'shr3/shr3.c',
  'tables/alias.c', 'tiles/build.c', 'tiles/draw.c', 'tiles/elements.c', 'tiles/piece.c',
  'ziggurat/build.c', 'ziggurat/draw.c',
  c_args: core_arguments,
  link_whole: wide_kernels,
  gnu_symbol_visibility: 'hidden',
)

core = declare_dependency(link_with: core_library, include_directories: core_include, dependencies: libm)
