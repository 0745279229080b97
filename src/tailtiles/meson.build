foreach name : ['_core', '_probe', '_shr3']
  py.extension_module(
    name, name + '.pyx',
    dependencies: core,
    c_args: '-DNPY_NO_DEPRECATED_API=NPY_2_0_API_VERSION',
    cython_args: ['--module-name', 'tailtiles.' + name],
    install: true,
    subdir: 'tailtiles',
  )
  py.install_sources(name + '.pyi', subdir: 'tailtiles')
endforeach

py.install_sources(
  '__init__.py', '_arguments.py', '_columns.py', '_conditioned.py', '_drawing.py', '_elements.py',
  '_functions.py', '_law.py', '_laws.py', '_moments.py', '_region.py', '_scipy.py', '_squares.py',
  '_tiling.py', '_transform.py', '_user_map.py', 'plot.py', 'py.typed',
  subdir: 'tailtiles',
)
