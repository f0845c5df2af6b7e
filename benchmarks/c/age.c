/* The age model by upwind and by the EBT with Euler steps, written by hand for that one model.
   Usage: age upwind|ebt LEVEL. Prints the CPU seconds and the final total. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double season(double t, double p) {
    double e = exp(-t);
    return 4 * p * (2 + e) * (2 + e) / ((1 + p) * (1 + p) * (1 + e));
}

static double upwind(double h) {
    long cells = lround(25 / h), steps = lround(20 / h);
    double *u = calloc(cells + 1, 8), *v = calloc(cells + 1, 8), *w = calloc(cells + 1, 8), p = 0;
    double ratio = h / (25.0 / cells);
    for (long j = 0; j <= cells; j++) u[j] = exp(-j * h) / 2, w[j] = j * h * exp(-j * h);
    for (long j = 1; j <= cells; j++) p += h * u[j];
    p += h * (u[1] - u[cells]) / 2;
    for (long n = 1; n <= steps; n++) {
        double *restrict old = u, *restrict new = v, stay = 1 - ratio - h * p, sum = 0, born = 0;
        for (long j = 1; j <= cells; j++) {
            new[j] = stay * old[j] + ratio * old[j - 1];
            sum += new[j], born += w[j] * new[j];
        }
        p = h * (sum + (new[1] - new[cells]) / 2);
        new[0] = season(n * h, p) * h * (born + (w[1] * new[1] - w[cells] * new[cells]) / 2);
        u = new, v = old;
    }
    return p;
}

static double ebt(double k) {
    long live = lround(5 / k), steps = lround(20 / k);
    double *count = calloc(live + steps, 8), *w = calloc(live + steps, 8), p = 0;
    for (long i = 0; i < live + steps; i++) w[i] = (i + 0.5) * k * exp(-(i + 0.5) * k);
    count += steps; /* the youngest cohort comes first, so the array grows downwards */
    for (long i = 0; i < live; i++) p += count[i] = k * exp(-(i + 0.5) * k) / 2;
    for (long n = 0; n < steps; n++, live++) {
        double stay = 1 - k * p, sum = 0, born = 0;
        for (long i = 0; i < live; i++) born += w[i] * count[i], sum += count[i] *= stay;
        *--count = k * season(n * k, p) * born;
        p = sum + *count;
    }
    return p;
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    clock_t start = clock();
    double total = (strcmp(argv[1], "ebt") ? upwind : ebt)(ldexp(1, -atoi(argv[2])));
    printf("%.4f %.15g\n", (double)(clock() - start) / CLOCKS_PER_SEC, total);
    return 0;
}
