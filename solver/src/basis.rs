//! The Legendre basis on [−1, 1], and quadrature.

/// Coefficients of a polynomial of the highest degree, 7.
pub(crate) const MAX_MODES: usize = 8;

/// The Legendre coefficients of ρ, y and z in one cell; those beyond the degree are 0.
pub(crate) type Polynomial = [[f64; MAX_MODES]; 3];

/// P₀ … P₈ at ξ, and their derivatives.
pub(crate) const fn legendre(xi: f64) -> ([f64; 9], [f64; 9]) {
    let (mut value, mut slope) = ([1.0; 9], [0.0; 9]);
    value[1] = xi;
    slope[1] = 1.0;
    let mut m = 2;
    while m < 9 {
        let n = m as f64;
        value[m] = ((2.0 * n - 1.0) * xi * value[m - 1] - (n - 1.0) * value[m - 2]) / n;
        slope[m] = slope[m - 2] + (2.0 * n - 1.0) * value[m - 1];
        m += 1;
    }
    (value, slope)
}

/// The polynomials at ξ.
pub(crate) fn evaluate(cell: &Polynomial, modes: usize, xi: f64) -> [f64; 3] {
    let basis = legendre(xi).0;
    cell.each_ref().map(|u| u[0] + (1..modes).map(|m| u[m] * basis[m]).sum::<f64>())
}

/// Node `q` of the `n`-point Gauss–Lobatto rule, counted from the left, and its weight.
pub(crate) const fn lobatto(n: usize, q: usize) -> (f64, f64) {
    let degree = n - 1;
    let order = (degree * n) as f64;
    let from_end = if 2 * q < n { q } else { degree - q };
    let mut xi = if 2 * q == degree { 0.0 } else { 1.0 };
    if from_end > 0 && 2 * q != degree {
        // Newton's method on P′, from the Chebyshev point (with a series for its cosine).
        let angle = std::f64::consts::PI * from_end as f64 / degree as f64;
        xi = 1.0 - angle * angle / 2.0 * (1.0 - angle * angle / 12.0);
        let mut iteration = 0;
        while iteration < 12 {
            let (value, slope) = legendre(xi);
            xi -= slope[degree] * (1.0 - xi * xi) / (2.0 * xi * slope[degree] - order * value[degree]);
            iteration += 1;
        }
    }
    let end = legendre(xi).0[degree];
    (if 2 * q < degree { -xi } else { xi }, 2.0 / (order * end * end))
}

/// The Gauss–Lobatto nodes on [−1, 1] and their weights, for a degree from 1 to 7. These are the nodes of
/// the volume integral, the limiter and the monitor.
pub fn lobatto_rule(degree: usize) -> Vec<(f64, f64)> {
    let n = degree.clamp(1, MAX_MODES - 1) + 1;
    (0..n).map(|q| lobatto(n, q)).collect()
}

/// `[n][q]`: [`lobatto`] for rules of 2 to 8 nodes.
pub(crate) static RULES: [[(f64, f64); MAX_MODES]; MAX_MODES + 1] = {
    let (mut table, mut entry) = ([[(0.0, 0.0); MAX_MODES]; MAX_MODES + 1], 2 * MAX_MODES);
    while entry < (MAX_MODES + 1) * MAX_MODES {
        let (n, q) = (entry / MAX_MODES, entry % MAX_MODES);
        if q < n {
            table[n][q] = lobatto(n, q);
        }
        entry += 1;
    }
    table
};

/// The Legendre coefficients of the polynomial with these values at the Lobatto nodes.
pub(crate) fn modes_through(values: &[f64]) -> [f64; MAX_MODES] {
    fn of<const N: usize>(values: &[f64]) -> [f64; MAX_MODES] {
        let mode =
            |row: &[f64; N]| row.iter().zip(values).map(|(part, value)| part * (value - values[0])).sum();
        let mut modes: [f64; MAX_MODES] =
            std::array::from_fn(|m| Tables::<N>::TO_MODES.get(m).map_or(0.0, mode));
        modes[0] += values[0];
        modes
    }
    [of::<2>, of::<3>, of::<4>, of::<5>, of::<6>, of::<7>, of::<8>][values.len() - 2](values)
}

/// The 8-point Gauss nodes on [−1, 1] and their weights.
pub const GAUSS_RULE: [(f64, f64); 8] = {
    let mut rule = [(0.0, 0.0); 8];
    let guesses = [0.96, 0.8, 0.53, 0.18];
    let mut q = 0;
    while q < 4 {
        let (mut xi, mut iteration) = (guesses[q], 0);
        while iteration < 8 {
            let (value, slope) = legendre(xi);
            xi -= value[8] / slope[8];
            iteration += 1;
        }
        let slope = legendre(xi).1[8];
        let weight = 2.0 / ((1.0 - xi * xi) * slope * slope);
        rule[q] = (-xi, weight);
        rule[7 - q] = (xi, weight);
        q += 1;
    }
    rule
};

/// `[i][m]`: the i-th derivative of Pₘ at ξ = 1.
pub(crate) const END_DERIVATIVES: [[f64; MAX_MODES]; MAX_MODES] = {
    let mut table = [[1.0; MAX_MODES]; MAX_MODES];
    let mut entry = MAX_MODES;
    while entry < MAX_MODES * MAX_MODES {
        let (i, m) = (entry / MAX_MODES, entry % MAX_MODES);
        let (order, mode) = (i as f64, m as f64);
        table[i][m] = table[i - 1][m] * (mode + order) * (mode - order + 1.0) / (2.0 * order);
        entry += 1;
    }
    table
};

/// Tables for `N` modes and `N` Lobatto nodes, known to the compiler.
pub(crate) struct Tables<const N: usize>;

impl<const N: usize> Tables<N> {
    /// `[q][m]`: Pₘ at node q.
    pub const VALUES: [[f64; N]; N] = Self::at_nodes(false);
    /// `[q][m]`: Pₘ′ at node q, times the node's weight.
    pub const WEIGHTED_SLOPES: [[f64; N]; N] = Self::at_nodes(true);

    /// `[m][q]`: what the value at node q adds to mode m of the polynomial through the nodes.
    pub const TO_MODES: [[f64; N]; N] = {
        let (mut table, mut entry) = ([[0.0; N]; N], 0);
        while entry < N * N {
            let (m, q) = (entry / N, entry % N);
            // The rule is exact for the square of every Pₘ but the last.
            let norm = 2.0 / if m + 1 == N { m } else { 2 * m + 1 } as f64;
            table[m][q] = lobatto(N, q).1 * Self::VALUES[q][m] / norm;
            entry += 1;
        }
        table
    };

    /// Each node's share of a cell.
    pub const SHARES: [f64; N] = {
        let (mut shares, mut q) = ([0.0; N], 0);
        while q < N {
            shares[q] = 0.5 * lobatto(N, q).1;
            q += 1;
        }
        shares
    };

    /// `[q][r]`: what the value at node r adds to the slope at node q, on a cell of width 1.
    pub const DIFFERENCES: [[f64; N]; N] = {
        let (mut table, mut entry) = ([[0.0; N]; N], 0);
        while entry < N * N * N {
            let (q, r, m) = (entry / (N * N), entry / N % N, entry % N);
            table[q][r] += Self::WEIGHTED_SLOPES[q][m] / Self::SHARES[q] * Self::TO_MODES[m][r];
            entry += 1;
        }
        table
    };

    const fn at_nodes(slopes: bool) -> [[f64; N]; N] {
        let mut table = [[0.0; N]; N];
        let mut entry = 0;
        while entry < N * N {
            let (q, m) = (entry / N, entry % N);
            let (xi, weight) = lobatto(N, q);
            let (value, slope) = legendre(xi);
            table[q][m] = if slopes { weight * slope[m] } else { value[m] };
            entry += 1;
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_exact(rule: &[(f64, f64)], degree: i32) {
        for n in 0..=degree {
            let sum: f64 = rule.iter().map(|(x, w)| w * x.powi(n)).sum();
            let exact = if n % 2 == 0 { 2.0 / f64::from(n + 1) } else { 0.0 };
            assert!((sum - exact).abs() < 2e-15, "x^{n} on {} points", rule.len());
        }
    }

    #[test]
    fn rules_have_their_full_degree() {
        assert_exact(&GAUSS_RULE, 15);
        for degree in 1..=7 {
            assert_exact(&lobatto_rule(degree), 2 * degree as i32 - 1);
        }
    }

    #[test]
    fn end_derivatives_match_the_cubic() {
        // P₃ = (5ξ³ − 3ξ)/2.
        assert_eq!([0, 1, 2, 3, 4].map(|i| END_DERIVATIVES[i][3]), [1.0, 6.0, 15.0, 15.0, 0.0]);
    }
}
