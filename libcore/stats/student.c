#include "stats/student.h"

#include <math.h>

/* The mass within ±t, where t = sqrt(freedom) * tan(angle). For whole degrees of freedom it is a
 * finite series in the cosine of the angle. */
static double mass_within(double angle, int64_t freedom)
{
    double cosine = cos(angle), term = freedom % 2 ? cosine : 1, sum = 0;

    for (int64_t power = freedom % 2; power <= freedom - 2; power += 2) {
        sum += term;
        term *= cosine * cosine * (double)(power + 1) / (double)(power + 2);
    }
    return freedom % 2 ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

double ns_student_t(double confidence, int64_t freedom)
{
    double low = 0, high = M_PI_2;

    for (int halvings = 0; halvings < 60; halvings++) {
        double middle = (low + high) / 2;

        *(mass_within(middle, freedom) < confidence ? &low : &high) = middle;
    }
    return sqrt((double)freedom) * tan(low);
}
