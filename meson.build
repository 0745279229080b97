project(
  'tailtiles', 'c', 'cython',
  version: '0.1.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.4',
  default_options: ['c_std=c11', 'buildtype=release'],
)

py = import('python').find_installation(pure: false)
fs = import('fs')
cc = meson.get_compiler('c')
numpy_include = run_command(
  py, '-c', 'import numpy; print(numpy.get_include())', check: true,
).stdout().strip()

# The same bits everywhere: nothing fused or reordered, whatever CFLAGS holds. The last two change
# no value; they let loops with a square root or a choice vectorise.
exact = ['-fno-fast-math', '-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math']
add_project_arguments(exact, '-isystem' + numpy_include, language: 'c')
libm = cc.find_library('m', required: false)

subdir('src/core')
subdir('src/tailtiles')
