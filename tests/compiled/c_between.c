/* An extension in plain C that draws with bounds, and tells the struct of version 0.2. */
#include <Python.h>

#include <tailtiles.h>

static PyObject *draw(PyObject *module, PyObject *arguments) {
    PyObject *ours, *theirs;
    double low, high;
    if (!PyArg_ParseTuple(arguments, "OOdd", &ours, &theirs, &low, &high)) return NULL;
    const tailtiles_sampler_t *sampler = PyCapsule_GetPointer(ours, TAILTILES_CAPSULE_NAME);
    bitgen_t *bitgen = sampler ? PyCapsule_GetPointer(theirs, "BitGenerator") : NULL;
    if (!bitgen) return NULL;
    return PyFloat_FromDouble(sampler->draw_between(sampler->state, bitgen, low, high));
}

static PyObject *takes_bounds(PyObject *module, PyObject *capsule) {
    const tailtiles_sampler_t *sampler = PyCapsule_GetPointer(capsule, TAILTILES_CAPSULE_NAME);
    return sampler ? PyBool_FromLong(TAILTILES_TAKES_BOUNDS(sampler)) : NULL;
}

/* There, the tables came after the struct and one other word. */
static PyObject *released_struct(PyObject *module, PyObject *unused) {
    static struct {
        int version;
        void *state, *draw, *fill, *other, *tables;
    } old = {1, &old.tables};
    return PyCapsule_New(&old, TAILTILES_CAPSULE_NAME, NULL);
}

static PyMethodDef methods[] = {{"draw", draw, METH_VARARGS, NULL},
                                {"takes_bounds", takes_bounds, METH_O, NULL},
                                {"released_struct", released_struct, METH_NOARGS, NULL},
                                {NULL, NULL, 0, NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "c_between", NULL, 0, methods};

PyMODINIT_FUNC PyInit_c_between(void) {
    PyObject *module = PyModule_Create(&definition);
#ifdef Py_GIL_DISABLED
    if (module) PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);
#endif
    return module;
}
