/* The kernels that apply formulas.h to a single branch. */
#include "kernels/formulas.h"

void ON_PATH(map)(tt_form form, const tt_shape *shape, tt_scaled scale, size_t n, input v, input w,
                  output y) {
    const tt_shape s = *shape;
    map(form, same_shape(&s), same(scale.mantissa), same(scale.exponent), n, v, w, y);
}

void ON_PATH(isoline)(const tt_point *p, size_t n, input v, output log_w) {
    const tt_shape s = p->branch->shape;
    const double mantissa = p->z.mantissa, exponent = p->z.exponent, x0 = p->x0;
    isoline(p->form, same_shape(&s), same(mantissa), same(exponent), same(x0), n, v, log_w);
}

/* |d level / dt|, where t = log(a / b). The terms cancel near a light end, but the slope is wanted
 * only where it is steep, and there they do not. */
void ON_PATH(slope)(const tt_point *p, size_t n, input v, output slope) {
    const tt_shape shape = p->branch->shape;
    const shapes s = same_shape(&shape);
    block s1, s2, s3, jacobian;
    LANES(i, n) jacobian[i] = a_of(s, v, i) * b_of(s, v, i) / shape.length;
    if (p->form == TT_MITTAG) {
        double sine = tt_sin(tt_min(TT_PI * shape.alpha, shape.pi_less_al));
        mittag_sines(s, n, v, s1, s2);
        LANES(i, n) slope[i] = jacobian[i] / s2[i] * sine / s1[i];
    } else if (p->form == TT_UNIT) {
        block r, g;
        unit_r_and_g(s, n, v, r, g);
        LANES(i, n)
            slope[i] = jacobian[i] / tt_sin(fabs(v[i])) *
                       ((2 * g[i] - shape.power) / r[i] - shape.kappa * r[i]);
    } else {
        stable_sines(s, n, v, s1, s2, s3);
        sines(n, s1);
        LANES(i, n) {
            double a = shape.alpha * a_of(s, v, i), b = b_of(s, v, i);
            double c1 = tt_sin(TT_PI / 2 - a), c2 = tt_sin(TT_PI / 2 - b),
                   c3 = tt_sin(TT_PI / 2 - (b + a));
            slope[i] = fabs(jacobian[i] / s2[i] * (c2 - shape.kappa * s3[i] / s1[i]) +
                            jacobian[i] / s3[i] * (shape.alpha - 1) * c3 -
                            jacobian[i] / s1[i] * shape.alpha * c1);
        }
    }
}
