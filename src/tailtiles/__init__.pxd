# So that `from tailtiles cimport ...` is found on sys.path, as NumPy's is.
include "_compiled/include/tailtiles.pxd"
