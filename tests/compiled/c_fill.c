/* An extension in plain C: fill(sampler's capsule, bit generator's capsule, array). It is compiled
 * against the declarations of version 0.2, which every later sampler must serve. */
#include <Python.h>

#include "numpy/random/bitgen.h"

#define TAILTILES_CAPSULE_NAME "tailtiles.Sampler"
#define TAILTILES_SAMPLER_VERSION 1

typedef struct {
    int version;
    void *state;
    double (*draw)(void *state, bitgen_t *bitgen);
    void (*fill)(void *state, bitgen_t *bitgen, size_t n, double *out);
} tailtiles_sampler_t;

static PyObject *fill(PyObject *module, PyObject *arguments) {
    PyObject *ours, *theirs;
    Py_buffer out;
    if (!PyArg_ParseTuple(arguments, "OOw*", &ours, &theirs, &out)) return NULL;
    const tailtiles_sampler_t *sampler = PyCapsule_GetPointer(ours, TAILTILES_CAPSULE_NAME);
    bitgen_t *bitgen = sampler ? PyCapsule_GetPointer(theirs, "BitGenerator") : NULL;
    if (bitgen) sampler->fill(sampler->state, bitgen, (size_t)out.len / sizeof(double), out.buf);
    PyBuffer_Release(&out);
    return bitgen ? PyBool_FromLong(sampler->version == TAILTILES_SAMPLER_VERSION) : NULL;
}

static PyMethodDef methods[] = {{"fill", fill, METH_VARARGS, NULL}, {NULL, NULL, 0, NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "c_fill", NULL, 0, methods};

PyMODINIT_FUNC PyInit_c_fill(void) {
    PyObject *module = PyModule_Create(&definition);
#ifdef Py_GIL_DISABLED
    if (module) PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);
#endif
    return module;
}
