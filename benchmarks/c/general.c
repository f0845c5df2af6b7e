/* The EBT with RK4 and the characteristic boundary cohort, as a plain loop over general rates.
   Usage: general red|pond STEPS UNTIL. Prints the CPU seconds and the final total. The models
   are those of benchmarks/models. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef double *restrict Row;
enum { FIRST = 2000 };

/* Each fills the rates of n cohorts, and gives the births. */
static double red(long n, Row count, Row x, Row deaths, Row growth) {
    double cover = 0, seeds = 0;
    for (long i = 0; i < n; i++) {
        double size = log(x[i]);
        growth[i] = 0.0838 * exp(0.7134 * size), deaths[i] = -0.035 * count[i];
        cover += count[i] * 0.396e-4 * exp(0.749 * size), seeds += count[i] * growth[i];
    }
    return seeds * (1 - cover) / 9;
}

static double pond(long n, Row count, Row x, Row deaths, Row growth) {
    double mass = 0, births = 0;
    for (long i = 0; i < n; i++) mass += count[i] * exp(1.3 * log(x[i]));
    for (long i = 0; i < n; i++) {
        double size = log(x[i]);
        growth[i] = exp(0.67 * size) * exp(-0.01 * mass * x[i]) - 0.3 * x[i];
        deaths[i] = -count[i] * (0.1 + 0.2 * exp(-0.25 * size) * (1 - tanh(x[i] - 0.1 * mass)));
        births += count[i] * 0.05 * exp(0.8 * size) / (1 + 0.01 * mass * x[i]);
    }
    return births;
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    long steps = atol(argv[2]), n = FIRST, room = FIRST + steps + 1;
    double (*rates)(long, Row, Row, Row, Row) = strcmp(argv[1], "pond") ? red : pond;
    double *y[2], *stage[2], *slope[2], *sum[2], k = atof(argv[3]) / steps, total = 0;
    double nodes[] = {0.5, 0.5, 1, 0}, weights[] = {1. / 6, 1. / 3, 1. / 3, 1. / 6};
    for (int r = 0; r < 2; r++)
        y[r] = calloc(room, 8), stage[r] = calloc(room, 8), slope[r] = calloc(room, 8),
        sum[r] = calloc(room, 8);
    for (long i = 0; i < n; i++) y[0][i] = 1.0 / FIRST, y[1][i] = 2 - (i + 0.5) / FIRST;
    for (long i = 0; rates == red && i < n; i++) { /* 100 / x^4, in cells of equal ratio */
        double high = pow(1e6, 1 - (double)i / FIRST), low = pow(1e6, 1 - (i + 1.0) / FIRST);
        y[0][i] = 100 * (pow(low, -3) - pow(high, -3)) / 3;
        y[1][i] = 100 * (pow(low, -2) - pow(high, -2)) / 2 / y[0][i];
    }
    clock_t start = clock();
    for (long step = 0; step < steps; step++) {
        y[1][n++] = 1;
        for (int s = 0; s < 4; s++) {
            double **from = s ? stage : y;
            double births = rates(n, from[0], from[1], slope[0], slope[1]);
            slope[0][n - 1] += births;
            for (int r = 0; r < 2 && s == 3; r++)
                for (long i = 0; i < n; i++) y[r][i] = sum[r][i] + k * weights[s] * slope[r][i];
            for (int r = 0; r < 2 && s < 3; r++)
                for (long i = 0; i < n; i++) {
                    sum[r][i] = (s ? sum[r][i] : y[r][i]) + k * weights[s] * slope[r][i];
                    stage[r][i] = y[r][i] + k * nodes[s] * slope[r][i];
                }
        }
    }
    for (long i = 0; i < n; i++) total += y[0][i];
    printf("%.4f %.15g\n", (double)(clock() - start) / CLOCKS_PER_SEC, total);
    return 0;
}
