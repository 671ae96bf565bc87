// Rusanov's scheme for the built-in case `manufactured`, with the functions that `arz source` prints.
#include <stdio.h>
#include <stdlib.h>

#include "functions.c"

int main(int count, char **arguments) {
    if (count != 2) return 2;
    const int n = atoi(arguments[1]), steps = 2 * n;
    const double dx = 1.0 / n, dt = 0.5 / steps, tau = 0.5;
    double rho[n + 2], y[n + 2], v[n + 2], speed[n + 2], flux[n + 1][2];
    for (int j = 1; j <= n; j++) {
        rho[j] = initial_rho((j - 0.5) * dx);
        y[j] = initial_y((j - 0.5) * dx);
    }
    for (int step = 0; step < steps; step++) {
        const double t = step * dt;
        rho[0] = left_rho(t), y[0] = left_y(t), rho[n + 1] = right_rho(t), y[n + 1] = right_y(t);
        for (int j = 0; j <= n + 1; j++) {
            v[j] = y[j] / rho[j] - pressure(rho[j]);
            speed[j] = fmax(fabs(v[j]), fabs(v[j] - rho[j] * pressure_slope(rho[j])));
        }
        for (int j = 0; j <= n; j++) {
            const double alpha = fmax(speed[j], speed[j + 1]);
            flux[j][0] = 0.5 * (v[j] * rho[j] + v[j + 1] * rho[j + 1] - alpha * (rho[j + 1] - rho[j]));
            flux[j][1] = 0.5 * (v[j] * y[j] + v[j + 1] * y[j + 1] - alpha * (y[j + 1] - y[j]));
        }
        for (int j = 1; j <= n; j++) {
            const double x = (j - 0.5) * dx, relaxation = rho[j] * (equilibrium_speed(rho[j]) - v[j]) / tau;
            rho[j] += dt * (source_rho(x, t) - (flux[j][0] - flux[j - 1][0]) / dx);
            y[j] += dt * (source_y(x, t) + relaxation - (flux[j][1] - flux[j - 1][1]) / dx);
        }
    }
    printf("x,rho,v\n");
    for (int j = 1; j <= n; j++) printf("%.17g,%.17g,%.17g\n", (j - 0.5) * dx, rho[j], y[j] / rho[j] - pressure(rho[j]));
    return 0;
}
