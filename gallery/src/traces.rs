//! The value at a cell's right face, from the five cells around it. Reversed, they give that at its left.

use crate::Scheme;

pub fn trace(scheme: Scheme, [far, behind, own, ahead, beyond]: [f64; 5]) -> f64 {
    let (a, b) = (own - behind, ahead - own);
    let slope = match scheme {
        Scheme::Weno => return weno([far, behind, own, ahead, beyond]),
        _ if !(a * b > 0.0) => 0.0,
        Scheme::Minmod => a.signum() * a.abs().min(b.abs()),
        Scheme::VanLeer => 2.0 * a * b / (a + b),
        Scheme::Mc => a.signum() * (2.0 * a.abs().min(b.abs())).min(0.5 * (a + b).abs()),
        _ => 0.0,
    };
    own + 0.5 * slope
}

/// With the weights of Jiang and Shu.
fn weno([a, b, c, d, e]: [f64; 5]) -> f64 {
    let stencils = [
        (0.1, 2.0 * a - 7.0 * b + 11.0 * c, a - 2.0 * b + c, a - 4.0 * b + 3.0 * c),
        (0.6, -b + 5.0 * c + 2.0 * d, b - 2.0 * c + d, b - d),
        (0.3, 2.0 * c + 5.0 * d - e, c - 2.0 * d + e, 3.0 * c - 4.0 * d + e),
    ];
    let (mut value, mut total) = (0.0, 0.0);
    for (ideal, sixfold, bend, slope) in stencils {
        let weight = ideal / (1e-6 * c * c + 13.0 / 12.0 * bend * bend + 0.25 * slope * slope).powi(2);
        (value, total) = (value + weight * sixfold / 6.0, total + weight);
    }
    value / total
}
