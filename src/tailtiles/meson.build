foreach module : ['_native/core', '_native/probe', '_shr3']
  py.extension_module(
    fs.name(module), module + '.pyx',
    dependencies: core,
    include_directories: '_compiled/include',
    c_args: exact + '-DNPY_NO_DEPRECATED_API=NPY_2_0_API_VERSION',
    link_args: exact_link,
    cython_args: [
      '--module-name', 'tailtiles.' + module.replace('/', '.'), '-I', meson.project_source_root() / 'src',
    ],
    install: true,
    subdir: fs.parent('tailtiles' / module),
  )
endforeach

py.install_sources(
  '__init__.py', '__init__.pxd', '_shr3.pyi', 'plot.py', 'py.typed', 'stats.py',
  '_native/__init__.py', '_native/core.pyi', '_native/probe.pyi',
  subdir: 'tailtiles', preserve_path: true,
)
foreach folder : [
  '_base', '_compiled', '_fitting', '_isotropic', '_laws', '_pictures', '_stats', '_transform',
]
  install_subdir(
    folder, install_dir: py.get_install_dir() / 'tailtiles', exclude_directories: '__pycache__',
  )
endforeach
