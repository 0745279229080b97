project(
  'tailtiles', 'c', 'cython',
  version: '0.5.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.4',
  default_options: ['c_std=c11', 'buildtype=release'],
)

fs = import('fs')
py = import('python').find_installation(pure: false)
cc = meson.get_compiler('c')
# The core is written with their vector types, and only their flags are known to keep it exact.
if cc.get_id() not in ['gcc', 'clang']
  error(
    'tailtiles cannot keep its arithmetic exact with the compiler @0@. '.format(cc.get_id()) +
    'Set CC to gcc or clang: on Windows, those of mingw-w64; on macOS, the clang of Xcode.'
  )
endif

# A cross build names the headers of the other platform's NumPy, whose types may have other sizes.
numpy_include = meson.get_external_property('numpy-include-dir', '')
if numpy_include == ''
  numpy_include = run_command(
    py, '-c', 'import numpy; print(numpy.get_include())', check: true,
  ).stdout().strip()
endif
add_project_arguments('-isystem' + numpy_include, language: 'c')
has_avx2_path = host_machine.cpu_family() == 'x86_64'
if has_avx2_path and host_machine.system() in ['windows', 'cygwin'] and cc.get_id() == 'gcc'
  # There, gcc spills AVX registers with aligned moves to a stack that it has not aligned.
  unaligned = '-Wa,-muse-unaligned-vector-move'
  has_avx2_path = cc.has_argument(unaligned)
  add_project_arguments(has_avx2_path ? [unaligned] : [], language: 'c')
endif
if has_avx2_path
  add_project_arguments('-DTT_HAVE_AVX2', language: 'c')
endif
has_avx512 = has_avx2_path and host_machine.system() == 'linux'  # where it has been run
add_project_arguments(has_avx512 ? ['-DTT_HAVE_AVX512'] : [], language: 'c')
libm = cc.find_library('m', required: false)
if host_machine.system() == 'windows'
  # Python does not look for the compiler's own DLLs on the PATH, and a wheel's user has none.
  add_project_link_arguments('-static', language: 'c')
endif

# The same bits everywhere: nothing fused or reordered. Every target takes these as its own
# arguments, since only those come after CFLAGS and LDFLAGS. The level undoes -Ofast. At the link,
# fast-math would add code that turns on flush-to-zero for the whole process.
level = get_option('optimization') == 'plain' ? '-O3' : '-O' + get_option('optimization')
exact_link = [level, '-fno-fast-math', '-fno-unsafe-math-optimizations', '-ffp-contract=off']
# The last two change no value; they let loops with a square root or a choice vectorise.
exact = exact_link + ['-fno-math-errno', '-fno-trapping-math']

subdir('src/core')
subdir('src/tailtiles')
