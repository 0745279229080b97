foreach module : ['_native/core', '_native/probe', '_shr3']
  py.extension_module(
    fs.name(module), module + '.pyx',
    dependencies: core,
    c_args: exact + '-DNPY_NO_DEPRECATED_API=NPY_2_0_API_VERSION',
    link_args: exact_link,
    cython_args: ['--module-name', 'tailtiles.' + module.replace('/', '.')],
    install: true,
    subdir: fs.parent('tailtiles' / module),
  )
endforeach

py.install_sources(
  '__init__.py', '_shr3.pyi', 'plot.py', 'py.typed',
  '_native/__init__.py', '_native/core.pyi', '_native/probe.pyi',
  subdir: 'tailtiles', preserve_path: true,
)
foreach folder : ['_base', '_laws', '_transform']
  install_subdir(
    folder, install_dir: py.get_install_dir() / 'tailtiles', exclude_directories: '__pycache__',
  )
endforeach
